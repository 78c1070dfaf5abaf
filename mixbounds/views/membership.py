"""Membership in S̄."""

from bounds.grades import Verdict
from bounds.numerals import list_ranks, name_rank
from bounds.theorems.membership import Membership
from mixbounds.render.blocks import Document, Table, Text
from mixbounds.render.marks import marked
from mixbounds.views.duties import Height, Mark, Tabulation

_ANSWERS = {
    Verdict.HOLDS: "Membership holds",
    Verdict.FAILS: "Membership fails",
    Verdict.UNDECIDED: "Membership is undecided: too close to call at the precision cap",
}


def document(result: Membership) -> Document:
    answer = f"{_ANSWERS[result.verdict]} ({result.grade})"
    if result.threshold == "inf":
        return [Text(f"{answer}: the set is empty, since t is infinite at level {result.level}.")]
    if result.k is None or result.witness is None:
        return [Text(f"{answer}.")]
    meets = "meets both conditions" if result.verdict else "meets neither condition"
    rows = [
        ("best rank k" if result.verdict else "nearest rank k", name_rank(result.k)),
        ("witness c", f"{result.witness}, which {meets} of (6.2)"),
        ("tail mass", f"{result.mass}, the most that one c gives both conditions"),
        ("ρ required", result.required),
        ("margin", result.margin),
        ("t", f"{result.threshold}, at level {result.level}"),
    ]
    ranks = f", by {list_ranks(result.ranks)}" if result.ranks else ""
    return [Text(f"{answer}{ranks}."), Table((), [(a, b) for a, b in rows if b is not None])]


def _cells(result: Membership) -> dict[str, str]:
    rank = name_rank(result.k) if result.k and result.verdict else "-"
    return {"member": marked(result.verdict), "rank k": rank, "margin": result.margin or "-"}


def tabulate(results: list[Membership]) -> Tabulation:
    return Tabulation(
        title=f"Membership in S̄ of (6.2) ({results[0].grade}).",
        notes=["margin: the tail mass less the ρ required, at the best or nearest rank."],
        cells=[*map(_cells, results)],
        height=Height("margin: a member above 0"),
        marks=[[Mark("paper", "", float(it.margin) if it.margin else None)] for it in results],
    )


def rows(result: Membership) -> list[dict[str, object]]:
    names = ("verdict", "grade", "witness", "mass", "required", "margin")
    return [result.inputs | {"best_k": result.k} | {name: getattr(result, name) for name in names}]
