"""An HTML fragment. Formulas become MathML, which a browser typesets with no script or network."""

import re
from html import escape

from mixbounds.render.blocks import Block, Document, Heading, Math, Table, Text, printable
from mixbounds.render.notation import typeset


def render(document: Document) -> str:
    return "\n".join(map(_block, document))


def tag_script(base: str, kind: str, script: str) -> str:
    tag = "sub" if kind == "_" else "sup"
    return f"{escape(base)}<{tag}>{escape(script)}</{tag}>"


def inline(text: str) -> str:
    marked = typeset(printable(text), escape, tag_script)
    # A combining bar sinks into a capital in many fonts, and Φ̄ would read as Φ.
    return re.sub(r"(\w)\u0304", r'<span style="text-decoration:overline">\1</span>', marked)


def mathml(latex: str, display: str) -> str:
    """`display` is "block" or "inline"."""
    from latex2mathml.converter import convert

    markup = str(convert(latex, display=display))
    return markup.replace("<mi>log</mi><mi>", '<mi>log</mi><mspace width="0.17em"/><mi>')


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"<h3>{inline(block.text)}</h3>"
        case Text():
            tag = '<p class="aside">' if block.indent else "<p>"
            return f"{tag}{inline(block.text)}</p>"
        case Math():
            return f'<div class="math">{mathml(block.latex, "block")}</div>'
        case Table():
            return _table(block)


def _table(table: Table) -> str:
    def cells(row: list[str], tag: str) -> str:
        style = {"l": "", "r": ' style="text-align:right"'}
        pairs = zip(row, table.alignment, strict=True)
        return "".join(f"<{tag}{style[side]}>{inline(cell)}</{tag}>" for cell, side in pairs)

    rows = [f"<tr>{cells(table.padded(table.header), 'th')}</tr>"] if table.header else []
    for row in table.rows:
        if isinstance(row, str):
            span = f'<td colspan="{table.columns - 1}">{inline(row)}</td>'
            rows.append(f'<tr class="span"><td></td>{span}</tr>')
        else:
            rows.append(f"<tr>{cells(table.padded(row), 'td')}</tr>")
    return '<div class="table"><table>\n' + "\n".join(rows) + "\n</table></div>"
