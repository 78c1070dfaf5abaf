"""An HTML fragment. Formulas become MathML, which a browser typesets with no script or network."""

from html import escape

from mixbounds.render.blocks import Block, Document, Heading, Math, Table, Text, printable
from mixbounds.render.notation import typeset


def render(document: Document) -> str:
    return "\n".join(map(_block, document))


def tag_script(base: str, kind: str, script: str) -> str:
    tag = "sub" if kind == "_" else "sup"
    return f"{escape(base)}<{tag}>{escape(script)}</{tag}>"


def inline(text: str) -> str:
    return typeset(printable(text), escape, tag_script)


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"<h3>{inline(block.text)}</h3>"
        case Text():
            return f"<p>{inline(block.text)}</p>"
        case Math():
            from latex2mathml.converter import convert

            return f'<div class="math">{convert(block.latex, display="block")}</div>'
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
