"""Writes docs/proofs/ and docs/errata.md from the proofs and errata that the commands print.

Run `python docs/generate_proofs.py` after changing either.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import bounds
import verify
from bounds.proofs.checking import cited_fact
from bounds.proofs.language.claims import relations
from bounds.proofs.language.model import FACTS
from bounds.proofs.library import RESULTS
from mixbounds.render import markdown, svg
from mixbounds.render.blocks import Block, Document, Figure, Heading, Link, Text
from mixbounds.render.marks import prose
from mixbounds.views import describe
from mixbounds.views.proof import document
from mixbounds.views.proof.typesetting import displayed
from verify.walkthrough.proof import Walkthrough
from verify.walkthrough.tables import WITH_A_TABLE, sharpness_fields

DOCS = Path(__file__).parent
EXAMPLE = {"eps": "0.25", "tau": 2}


def _page(path: Path, title: str, opening: str, blocks: Document) -> Iterator[tuple[Path, str]]:
    """The page, and the files of its figures."""
    body = re.sub(r"^#(?=##)", "", markdown.render(blocks), flags=re.MULTILINE)
    for block in blocks:
        if isinstance(block, Figure):
            file = path.with_name(f"{path.stem}-{block.name}.svg")
            body = body.replace(svg.data_uri(block.drawing), file.name)
            yield file, svg.render(block.drawing)
        elif isinstance(block, Link):
            root = "../" * len(path.relative_to(DOCS).parts)
            body = body.replace(f"`{block.path}`", f"[{Path(block.path).name}]({root}{block.path})")
    note = f"<!-- Written by docs/generate_proofs.py. -->\n\n{opening}"
    yield path, f"# {title}\n\n{note}\n\n{body}\n"


def _facts() -> Iterator[Block]:
    facts = [cited_fact(fact) for fact in FACTS.values()]
    for kind, title in (("theorem", "Textbook theorems"), ("definition", "Definitions")):
        yield Heading(title)
        for fact in (fact for fact in facts if fact.kind == kind):
            yield Heading(fact.name[:1].upper() + fact.name[1:], minor=True)
            yield Text(prose(fact.statement))
            for form in relations(fact.claim):
                yield from displayed(form)


def pages() -> Iterator[tuple[Path, str]]:
    for name in RESULTS:
        proof = bounds.prove(name)
        path = DOCS / "proofs" / f"{proof.title.lower().replace(' ', '-')}.md"
        opening = f"This page is what `mixbounds prove {name}` prints."
        if name in WITH_A_TABLE:
            proof = Walkthrough(**vars(proof), **sharpness_fields(name, EXAMPLE))
            opening += " Its table is the one that `--n 2000 --eps 0.25 --tau 2` adds."
        _heading, *blocks = document(proof)
        title = f"{proof.title} ({proof.section})"
        yield from _page(path, title, opening, blocks)
    opening = "All that the [proofs](../proofs.md) take on trust, in words and as z3 is given it. "
    opening += "The list is closed, and every term that a fact is cited at must have a value."
    yield from _page(DOCS / "proofs" / "facts.md", "Cited facts", opening, list(_facts()))
    opening = "This page is what `mixbounds errata` prints."
    yield from _page(DOCS / "errata.md", "Errata", opening, describe(verify.errata()))


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text, encoding="utf-8")
