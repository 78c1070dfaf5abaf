"""Writes docs/proofs/*.md and docs/errata.md from the proofs and errata that the commands print.

Run `python docs/generate_proofs.py` after changing either.
"""

from collections.abc import Iterator
from pathlib import Path

import bounds
import mixbounds.display
import verify
from bounds.proofs.library import RESULTS

DOCS = Path(__file__).parent


def _page(title: str, command: str, result: object) -> str:
    body = mixbounds.display.show(result).markdown()
    if body.startswith("### "):  # the page's title says it already
        body = body.partition("\n\n")[2]
    note = f"<!-- Written by docs/generate_proofs.py. -->\n\nThis page is what `{command}` prints."
    return f"# {title}\n\n{note}\n\n{body}\n".replace("\n### ", "\n## ")


def pages() -> Iterator[tuple[Path, str]]:
    for name in RESULTS:
        proof = bounds.prove(name)
        path = DOCS / "proofs" / f"{proof.title.lower().replace(' ', '-')}.md"
        yield path, _page(f"{proof.title} ({proof.section})", f"mixbounds prove {name}", proof)
    yield DOCS / "errata.md", _page("Errata", "mixbounds errata", verify.errata())


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text, encoding="utf-8")
