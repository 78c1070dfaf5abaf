"""The guarantees, each beside what was found."""

from collections.abc import Sequence

from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.views.phrases import outward, scenario
from mixbounds.views.tallies import give_or_take, probability, tally, verdict_word, violations
from verify.cross_checks.guarantees.check import GuaranteeCheck
from verify.cross_checks.guarantees.statements import FLOOR, GuaranteeRow

_HEADER = ("claimed", "simulated", "exact", "slack", "ratio")


def rows(result: GuaranteeCheck) -> Sequence[GuaranteeRow]:
    return result.rows


def tables(result: GuaranteeCheck) -> dict[str, Sequence[object]]:
    return {"guarantees": result.rows}


def _label(guarantee: str) -> str:
    return "the floor" if guarantee == FLOOR else guarantee


def by_guarantee(result: GuaranteeCheck) -> dict[str, list[GuaranteeRow]]:
    groups: dict[str, list[GuaranteeRow]] = {}
    for row in result.rows:
        groups.setdefault(_label(row.guarantee), []).append(row)
    return groups


def _closeness(row: GuaranteeRow) -> tuple[bool, float]:
    if row.slack is None:
        return not row.verdict, abs(row.simulated - row.bound) / (row.high - row.low)
    return not row.verdict, -row.slack


def _ratio(value: float) -> str:
    return f"{value:.0f}" if value >= 10 else f"{value:.2f}"


def _claim(row: GuaranteeRow) -> str:
    computed = row.relation == "=" and row.tau
    return f"{row.relation} {probability(row.bound) if computed else format(row.bound, '.6g')}"


def _numbers(group: Sequence[GuaranteeRow]) -> list[str]:
    row = max(group, key=_closeness)
    ratios = [member.ratio for member in group if member.ratio]
    return [
        _claim(row),
        give_or_take(row.simulated, row.low, row.high),
        "" if row.exact is None else probability(row.exact, row.error or 0),
        "" if row.slack is None else probability(row.slack),
        _ratio(min(ratios)) if ratios else "",
    ]


def _place(row: GuaranteeRow) -> str:
    """What the check itself chose."""
    parts = [
        row.rho and f"ρ = {row.rho:.4g}, M = {row.M}: ε = {float(row.eps or 0):.4g}",
        row.tau and f"τ = {format(float(row.tau), '.4g') if row.rho else row.tau}",
        row.k and f"k = {row.k:,}",
        row.location is not None and f"null centred at {row.location:.4g}",
    ]
    return ", ".join(part for part in parts if part)


def _violation(row: GuaranteeRow) -> str:
    eps = None if row.rho else row.eps
    inputs = {"n": str(row.n), "eps": eps, "alpha": row.alpha, "beta": row.beta}
    where = scenario({name: text for name, text in inputs.items() if text})
    exact = "" if row.exact is None else f", exact {probability(row.exact, row.error or 0)}"
    return (
        f"Violation of {_label(row.guarantee)}: {row.problem}. At {where}, {row.density}, "
        f"{_place(row)}: claimed {_claim(row)}, simulated {outward(row.low, row.high)}{exact}."
    )


def document(result: GuaranteeCheck) -> Document:
    one = "n" in result.inputs and bool({"eps", "M"} & result.inputs.keys())
    setting = f", at {scenario(result.inputs)}" if one else " at random scenarios"
    if result.inputs and not one:
        setting += f" with {scenario(result.inputs)}"
    body: list[Sequence[str] | str] = []
    for name, group in by_guarantee(result).items():
        held = f"{sum(bool(row.verdict) for row in group)}/{len(group)}"
        body.append([name, verdict_word(group[0].verdict) if one else held, *_numbers(group)])
        body += [_place(group[0])] if one else []
    blocks: list[Block] = [Text(f"{tally(result.checks, result.violations)}{setting}.")]
    if body:
        blocks.append(Table(("guarantee", "" if one else "held", *_HEADER), body, "lrrrrrr"))
    blocks += violations(result.rows, _violation)
    for i, skipped in enumerate(result.unchecked):
        noun = "scenario" if skipped.scenarios == 1 else "scenarios"
        times = "" if one else f" in {skipped.scenarios} {noun}"
        what = f"{_label(skipped.guarantee)} ({skipped.reason})"
        blocks.append(Text(f"Not checked{times}: {what}.", tight=i > 0))
    if not body:
        return blocks
    touching = ""
    if any(row.guarantee == FLOOR or row.rho for row in result.rows):
        touching = " A floor, or a class's ρ, is so sharp that slack can be negative by chance."
    shown = "" if one else "Each line is that guarantee's closest call, with its least ratio. "
    return [
        *blocks,
        Text(
            f"{shown}The numbers are probabilities of rejecting, and slack is their distance from "
            "the claim. Ratio is τ over the shift that really gives power 1 - β, or t over q."
            + touching
        ),
        Text(
            f"Simulated with seed {result.seed}. If every guarantee is true, a run reports a "
            f"violation with probability at most {result.false_alarm}. This is evidence, not proof."
        ),
    ]
