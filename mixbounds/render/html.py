"""An HTML fragment. Formulas become MathML, which a browser typesets with no script or network."""

import re
from functools import lru_cache
from html import escape

from mixbounds.render import blocks, svg
from mixbounds.render.marks import printable, resolve, unmarked
from mixbounds.render.mathematics import to_latex, typeset

_UNBROKEN = r'<span class="number">\g<0></span>'


def render(document: blocks.Document) -> str:
    return "\n".join(map(_block, document))


def tag_script(base: str, kind: str, script: str) -> str:
    tag = "sub" if kind == "_" else "sup"
    return f"{escape(base)}<{tag}>{escape(script)}</{tag}>"


def inline(text: str) -> str:
    # A browser would break the line between a formula and the full stop that follows it.
    return re.sub(r"<math(?:(?!</math>).)*</math>[.,;:)]", _UNBROKEN, resolve(text, _stretch))


def _stretch(kind: str, text: str) -> str:
    if kind == "formula":
        return mathml(to_latex(text), "inline")
    if kind == "verbatim":
        return escape(text)
    shown = re.sub(r"(?<![\w.])\d+(?:\.\d+)?e-\d+\b", _UNBROKEN, typeset(text, escape, tag_script))
    # A combining bar sinks into a capital in many fonts, and Φ̄ would read as Φ.
    shown = re.sub(r"(\w)\u0304", r'<span style="text-decoration:overline">\1</span>', shown)
    if kind == "erratum":  # a page that has the errata gives it an address
        return f'<a data-erratum="{escape(text)}">{shown}</a>'
    if kind == "strong":
        return f"<strong>{shown}</strong>"
    return f'<span class="{kind}">{shown}</span>' if kind else shown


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


def _block(block: blocks.Block) -> str:
    match block:
        case blocks.Heading():
            tag = "h4" if block.minor else "h3"
            anchor = f' id="{escape(block.anchor)}"' if block.anchor else ""
            return f"<{tag}{anchor}>{inline(block.text)}</{tag}>"
        case blocks.Hint():
            return ""
        case blocks.Text():
            tag = '<p class="aside">' if block.indent else "<p>"
            return f"{tag}{inline(block.text)}</p>"
        case blocks.Math():
            return f'<div class="math">{mathml(block.latex, "block")}</div>'
        case blocks.Table():
            return _table(block)
        case blocks.Fold():
            summary = f"<summary>{inline(block.summary)}</summary>"
            return f"<details{' open' * block.open}>{summary}\n{render(block.blocks)}\n</details>"
        case blocks.Figure():
            words = escape(printable(unmarked(block.caption)))
            image = f'<img src="{svg.data_uri(block.drawing)}" alt="{words}">'
            return f"<figure>{image}<figcaption>{inline(block.caption)}</figcaption></figure>"
        case blocks.Link():  # a page that stands alone has nowhere to link to
            return f"<p>{inline(block.text)}: <code>{escape(block.path)}</code></p>"


def _table(table: blocks.Table) -> str:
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
