"""The paper's table and claims, beside what we find."""

from collections import Counter
from collections.abc import Sequence

from bounds.grades import Verdict
from mixbounds.render.blocks import Block, Document, Heading, Table, Text
from mixbounds.views.phrases import outward
from mixbounds.views.tallies import give_or_take, probability, tally, verdict_word, violations
from verify.cross_checks.study.check import PAPER_REPLICATES, PaperCheck
from verify.cross_checks.study.experiments import FIGURES, TABLE, PaperRow

_WORDS = {
    Verdict.HOLDS: "confirmed",
    Verdict.FAILS: "not confirmed",
    Verdict.UNDECIDED: "too close",
}
SETTINGS = {
    study.source: f"{study.density.name.capitalize()}, "
    f"{'known' if study.known_mean else 'unknown'} mean, n = {study.n:,}"
    for study in (*FIGURES, TABLE)
}


def rows(result: PaperCheck) -> Sequence[PaperRow]:
    return result.rows


def tables(result: PaperCheck) -> dict[str, Sequence[object]]:
    return {"paper": result.rows, "paper-curves": result.curves, "paper-claims": result.claims}


def _table(result: PaperCheck) -> Table:
    body = [
        [
            row.test,
            f"{row.tau:g}",
            f"{row.printed:.4f} ± {row.tolerance:.3f}",
            probability(row.exact or 0, row.error or 0),
            give_or_take(row.simulated, row.low, row.high),
            verdict_word(row.verdict),
        ]
        for row in sorted(result.rows, key=lambda row: row.test)
        if row.source == TABLE.source
    ]
    return Table(("test", "τ", "printed", "exact", "simulated", ""), body, "lrrrr", tight=True)


def _violation(row: PaperRow) -> str:
    printed = "" if row.printed is None else f", printed {row.printed}"
    return (
        f"Violation in {row.source}, test {row.test}, ε = {row.eps}, τ = {row.tau:g}: exact "
        f"{probability(row.exact or 0)}, simulated {outward(row.low, row.high)}{printed}."
    )


def _claims(result: PaperCheck) -> list[Block]:
    blocks: list[Block] = []
    for source in dict.fromkeys(claim.source for claim in result.claims):
        body: list[Sequence[str] | str] = []
        for claim in result.claims:
            if claim.source == source:
                body += [(_WORDS[claim.verdict], claim.claim), f"({claim.evidence})"]
        blocks += [Heading(f"Claims on {source}: {SETTINGS[source]}"), Table((), body, tight=True)]
    return blocks


def document(result: PaperCheck) -> Document:
    counts = Counter(claim.verdict for claim in result.claims)
    claims = ", ".join(f"{counts[it]} {word}" for it, word in _WORDS.items() if counts[it])
    if counts[Verdict.UNDECIDED]:
        claims += " to call"
        if result.replicates < PAPER_REPLICATES:
            claims += "; --full may decide"
    return [
        Text(f"{tally(result.checks, result.violations)} of Table 1 and Figures 1 to 3."),
        Text(f"Section 5's claims: {claims}.", tight=True),
        *violations(result.rows, _violation),
        Heading(f"Table 1: {SETTINGS[TABLE.source]}, ε = {TABLE.weights[0]}"),
        _table(result),
        *_claims(result),
        Text(
            "The readings are ours. A test keeps up if it never trails by more than "
            f"{result.margin} in power. It beats another if it also leads by more than that, at "
            "some τ for each ε. HC is Higher Criticism, and KS is Kolmogorov-Smirnov."
        ),
        Text(
            f"A check holds a simulated power to the exact one. α = {result.alpha}, which the "
            f"paper does not state; {result.replicates:,} samples for each mixture, seed "
            f"{result.seed}. A run has a false violation with probability at most "
            f"{result.false_alarm}. The ± of a printed value is our estimate of its error."
        ),
    ]
