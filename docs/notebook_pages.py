"""An mkdocs hook that shows each notebook, with its saved outputs, as a page of the site."""

import json
import re
from base64 import b64decode
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

NOTEBOOKS = sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb"))


def _code(cell: dict[str, Any]) -> str:
    source = "".join(cell["source"])
    block = f"```python\n{source}\n```"
    if not cell["metadata"].get("jupyter", {}).get("source_hidden"):
        return block
    title = escape(source.partition("\n")[0].removeprefix("# "))
    return f'<details markdown="1"><summary>{title} (code)</summary>\n\n{block}\n\n</details>'


def _parts(path: Path, pictures: dict[str, bytes]) -> Iterator[str]:
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "markdown":
            text = "".join(cell["source"]).replace("<details>", '<details markdown="1">')
            text = text.replace("](README.md#grades", "](../trust.md")
            yield text.replace("](../docs/", "](../").replace("](README.md", "](../teaching.md")
            continue
        yield _code(cell)
        for output in cell["outputs"]:
            data = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
            if "image/png" in data:
                name = f"{path.stem}-{len(pictures) + 1}.png"
                pictures[name] = b64decode(data["image/png"])
                yield f"![The figure that this code draws]({name})"
            elif typeset := data.get("text/markdown") or data.get("text/latex"):
                yield typeset
            else:
                yield f"```text\n{data.get('text/plain') or ''.join(output['text']).rstrip()}\n```"


def on_files(files: Files, config: Any) -> Files:
    for path in NOTEBOOKS:
        pictures: dict[str, bytes] = {}
        page = "\n\n".join(_parts(path, pictures))
        for name, content in {f"{path.stem}.md": page, **pictures}.items():
            files.append(File.generated(config, f"notebooks/{name}", content=content))
    return files


def on_page_markdown(markdown: str, page: Any, **context: object) -> str:
    """A link to a notebook's file leads to its page."""
    up = "../" * page.file.src_uri.count("/")
    link = r"\]\((?:[./]*notebooks/)?([\w-]+)\.ipynb"
    return re.sub(link, rf"]({up}notebooks/\1.md", markdown)
