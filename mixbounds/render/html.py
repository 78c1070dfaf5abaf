"""An HTML fragment. Formulas become MathML, which a browser typesets with no script or network."""

import re
from functools import lru_cache
from html import escape

from mixbounds.render import svg
from mixbounds.render.blocks import (
    Block,
    Document,
    Figure,
    Fold,
    Heading,
    Hint,
    Link,
    Math,
    Table,
    Text,
    printable,
)
from mixbounds.render.marks import resolve, unmarked
from mixbounds.render.mathematics import to_latex
from mixbounds.render.notation import typeset


def render(document: Document) -> str:
    return "\n".join(map(_block, document))


def tag_script(base: str, kind: str, script: str) -> str:
    tag = "sub" if kind == "_" else "sup"
    return f"{escape(base)}<{tag}>{escape(script)}</{tag}>"


def inline(text: str) -> str:
    markup = resolve(text, _unmarked, _marked)
    # A browser would break the line between a formula and the full stop that follows it.
    return re.sub(
        r"<math(?:(?!</math>).)*</math>[.,;:)]", r'<span class="number">\g<0></span>', markup
    )


def _marked(kind: str, text: str) -> str:
    if kind == "formula":
        return mathml(to_latex(printable(text)), "inline")
    if kind == "erratum":  # a page that has the errata gives it an address
        return f'<a data-erratum="{escape(text)}">{_unmarked(text)}</a>'
    if kind == "strong":
        return f"<strong>{_unmarked(text)}</strong>"
    return f'<span class="{kind}">{_unmarked(text)}</span>'


def _unmarked(text: str) -> str:
    marked = typeset(printable(text), escape, tag_script)
    marked = re.sub(r"(?<![\w.])\d+(?:\.\d+)?e-\d+\b", r'<span class="number">\g<0></span>', marked)
    # A combining bar sinks into a capital in many fonts, and Φ̄ would read as Φ.
    return re.sub(r"(\w)\u0304", r'<span style="text-decoration:overline">\1</span>', marked)


@lru_cache(maxsize=1024)
def mathml(latex: str, display: str) -> str:
    """`display` is "block" or "inline"."""
    from latex2mathml.converter import convert

    markup = str(convert(latex, display=display))
    # A browser leaves no room around the name of a function, and too much around a slash.
    thin = '<mspace width="0.17em"/>'
    markup = re.sub(r"(?<!<msu[bp]>)(<mi>log</mi>)(?=<m[in]>)", rf"\1{thin}", markup)
    markup = markup.replace("<mo>&#x0002F;</mo>", '<mo lspace="0" rspace="0">/</mo>')
    return re.sub(r"(</m[in]>)(?=<mi>(?:log|exp)</mi>)", rf"\1{thin}", markup)


def _block(block: Block) -> str:
    match block:
        case Heading():
            tag = "h4" if block.minor else "h3"
            anchor = f' id="{escape(block.anchor)}"' if block.anchor else ""
            return f"<{tag}{anchor}>{inline(block.text)}</{tag}>"
        case Hint():
            return ""
        case Text():
            tag = '<p class="aside">' if block.indent else "<p>"
            return f"{tag}{inline(block.text)}</p>"
        case Math():
            return f'<div class="math">{mathml(block.latex, "block")}</div>'
        case Table():
            return _table(block)
        case Fold():
            summary = f"<summary>{inline(block.summary)}</summary>"
            return f"<details{' open' * block.open}>{summary}\n{render(block.blocks)}\n</details>"
        case Figure():
            words = escape(printable(unmarked(block.caption)))
            image = f'<img src="{svg.data_uri(block.drawing)}" alt="{words}">'
            return f"<figure>{image}<figcaption>{inline(block.caption)}</figcaption></figure>"
        case Link():  # a page that stands alone has nowhere to link to
            return f"<p>{inline(block.text)}: <code>{escape(block.path)}</code></p>"


def _table(table: Table) -> str:
    def cells(row: list[str], tag: str) -> str:
        style = {"l": "", "r": ' class="right"'}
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
