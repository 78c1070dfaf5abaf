"""The smallest detectable shift or weight."""

from collections.abc import Collection, Iterator
from typing import Any

from mixbounds.render.blocks import Document
from mixbounds.views import planning
from mixbounds.views.phrases import deviations, paragraphs, scenario, symbol
from verify.planning.answers import DetectableEffect
from verify.planning.detection import Detection
from verify.planning.plan import Plan

_WHY_A_CEILING = "the sample may hold no point of one of the two components"


def answers(result: Detection) -> dict[str, DetectableEffect]:
    """Those that were asked for."""
    fields = {name: "impossible_below" if name == "impossible" else name for name in planning.NAMES}
    return {name: answer for name, field in fields.items() if (answer := getattr(result, field))}


def series(result: Detection) -> dict[str, float | None]:
    return {name: getattr(answer, result.solved_for) for name, answer in answers(result).items()}


def digits(value: float | None) -> str:
    return "-" if value is None else f"{value:#.4g}".rstrip(".")


def simulated_range(result: Detection) -> tuple[float, float] | None:
    found = result.simulated
    return (found.tau_range or found.eps_range) if found else None


def document(result: Detection) -> Document:
    plan, at = result._search.plan, f"At {scenario(result.inputs)}."
    if result.ceiling is not None and result.ceiling <= plan.rates.power:
        hopeless = f"No shift is enough: no test of this level has power above {result.ceiling}"
        return paragraphs([f"{hopeless} (certified), since {_WHY_A_CEILING}.", at])
    if result.solved_for == "eps" and result._search.hopeless():
        limited = " up to 1/2" * plan.test.known_mean
        hopeless = f"No weight{limited} gives any test of this level power {planning.target(plan)}"
        return paragraphs([f"{hopeless} (certified), since {_WHY_A_CEILING}.", at])
    values = series(result)
    cells = {name: digits(value) for name, value in values.items()}
    own = values.get(plan.own_answer)
    shift = {"tau": digits(own)} if own and result.solved_for == "tau" else {}
    return [
        *paragraphs([_headline(result), at, *deviations(result.inputs | shift, result.sd)]),
        planning.table(symbol(result.solved_for), answers(result), cells, plan),
        *paragraphs(_notes(result)),
    ]


def _headline(result: Detection) -> str:
    plan, unknown = result._search.plan, symbol(result.solved_for)
    has_power = f"The {plan.procedure.title} has power {planning.target(plan)}"
    if result.simulated and (ends := simulated_range(result)):
        low, high = map(digits, ends)
        coverage = f"{result.simulated.confidence:.0%} interval"
        least = f"the least such {unknown} is from {low} to {high}"
        return f"{has_power} at {unknown} = {high}: {least} (simulated, {coverage})."
    if result.exact and not result.exact.reason:
        value = f"{unknown} = {digits(series(result)['exact'])}"
        onward = "on" if result.solved_for == "tau" else "to 1/2"
        where = f"from {value} {onward}" if result.exact.covers_range else f"at {value}"
        return f"{has_power} {where} (exact)."
    enough = any(series(result).get(name) for name in ("proved", "paper"))
    if (result.exact or result.simulated) and not enough:
        aim = f"gives the {plan.procedure.title} power {planning.target(plan)}"
        return f"No {unknown} was found that {aim}."
    return f"The least {unknown} for power {planning.target(plan)}."


def _notes(result: Detection) -> Iterator[str]:
    plan = result._search.plan
    yield from _single_values(answers(result).items(), symbol(result.solved_for), plan)
    if result.ceiling is not None and result.ceiling < 1:
        yield f"At any shift, no test has power above {result.ceiling}: {_WHY_A_CEILING}."
    if result.simulated and result.simulated.replicates:
        yield planning.describe_simulation(result.simulated)
    if result.proved and result.proved.certificate:
        yield planning.describe_certificate(result.proved.certificate, plan)
    yield from result.notes


def _single_values(
    found: Collection[tuple[str, DetectableEffect]], unknown: str, plan: Plan
) -> Iterator[str]:
    if any(name == "simulated" and not answer.reason for name, answer in found):
        yield f"The simulated interval assumes that power rises with {unknown} up to its lower end."
    single = dict.fromkeys(
        planning.wording(name, answer, plan).label.removesuffix(" at")
        for name, answer in found
        if not (answer.covers_range or answer.reason or name == "simulated")
    )
    if single:
        yield (
            f"It is not proved here that power rises with {unknown}, so these are graded at that "
            f"one value only: {', '.join(single)}."
        )


def columns(result: Detection) -> dict[str, str]:
    values, plan, ends = series(result), result._search.plan, simulated_range(result)
    return {
        planning.wording(name, answer, plan).column: digits(values[name])
        + (f" ({digits(ends[1])})" if ends and name == "simulated" else "")
        for name, answer in answers(result).items()
    }


def legend(results: list[Detection]) -> list[str]:
    found = [pair for result in results for pair in answers(result).items()]
    plan, unknown = results[0]._search.plan, symbol(results[0].solved_for)
    lines = [f"The least {unknown}.", *planning.explain_columns(found, plan)]
    if any(map(simulated_range, results)):
        lines.append("In brackets, the upper end of a 95% interval.")
    notes = dict.fromkeys(note for result in results for note in result.notes)
    return [*lines, *_single_values(found, unknown, plan), *notes]


def rows(result: Detection) -> list[dict[str, Any]]:
    found, values = answers(result), series(result)
    row: dict[str, Any] = result.inputs | {"solved_for": result.solved_for}
    for name, answer in found.items():
        row["impossible_below" if name == "impossible" else name] = values[name]
        row[f"{name}_grade"] = answer.grade
    if result.simulated:
        row["simulated_low"], row["simulated_high"] = simulated_range(result) or (None, None)
    reasons = (f"{name}: {answer.reason}" for name, answer in found.items() if answer.reason)
    ranges = {f"{name}_covers_range": answer.covers_range for name, answer in found.items()}
    return [row | {"ceiling": result.ceiling, "reasons": "; ".join(reasons)} | ranges]
