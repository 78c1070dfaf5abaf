"""The smallest detectable shift or weight."""

from collections.abc import Iterator
from typing import Any

from bounds.numerals import read
from mixbounds.render.blocks import Document
from mixbounds.views import planning
from mixbounds.views.duties import Height, Tabulation
from mixbounds.views.methods import alternative, graded, opening, with_n
from mixbounds.views.phrases import (
    deviations,
    distinct_notes,
    noun,
    paragraphs,
    power_wanted,
    scenario,
    symbol,
)
from mixbounds.views.planning import answers
from verify.planning.detection import Detection
from verify.planning.findings import DetectableEffect
from verify.planning.question import Answer

_WHY_A_CEILING = "the sample may hold no point of one of the two components"


def solved(result: Detection) -> dict[Answer, float | None]:
    return {name: getattr(answer, result.solved_for) for name, answer in answers(result).items()}


def lines(result: Detection) -> list[planning.Line]:
    def cells(kind: str, answer: DetectableEffect) -> tuple[str, str, float | None]:
        value = getattr(answer, result.solved_for)
        if kind is Answer.SIMULATED and (ends := simulated_range(result)):
            return digits(value), f"{digits(value)} ({digits(ends[1])})", ends[1]
        return digits(value), digits(value), value

    return planning.lines(result, cells)


def digits(value: float | None) -> str:
    return "-" if value is None else f"{value:#.4g}".rstrip(".").replace("e-0", "e-")


def simulated_range(result: Detection) -> tuple[float, float] | None:
    found = result.simulated
    return (found.tau_range or found.eps_range) if found else None


def document(result: Detection, details: bool = False) -> Document:
    at, power = f"At {scenario(result.inputs)}.", power_wanted(result.inputs)
    if result.hopeless and (result.ceiling is None or result.ceiling <= read("power", power)):
        limited = " up to 1/2" if "known_mean" in result.inputs else ""
        hopeless = f"No weight{limited} gives any test of this level power {power}"
        if result.solved_for == "tau":
            hopeless = f"No shift is enough: no test of this level has power above {result.ceiling}"
        return paragraphs([f"{hopeless} (certified), since {_WHY_A_CEILING}.", at, *result.notes])
    values = solved(result)
    own = values.get(Answer.EXACT) or values.get(Answer.SIMULATED)
    shift = {"tau": digits(own)} if own and result.solved_for == "tau" else {}
    return [
        *paragraphs([_headline(result), at, *deviations(result.inputs | shift, result.sd)]),
        planning.table(symbol(result.solved_for), lines(result)),
        *paragraphs(_notes(result)),
        *planning.about_certificate(result, details=details),
    ]


def _headline(result: Detection) -> str:
    unknown = symbol(result.solved_for)
    has_power = f"The {result.title} has power {power_wanted(result.inputs)}"
    if result.simulated and (ends := simulated_range(result)):
        low, high = map(digits, ends)
        coverage = f"{result.simulated.confidence:.0%} interval"
        least = f"the least such {unknown} is from {low} to {high}"
        return f"{has_power} at {unknown} = {high}: {least} (simulated, {coverage})."
    if result.exact and not result.exact.reason:
        value = f"{unknown} = {digits(solved(result)[Answer.EXACT])}"
        onward = "on" if result.solved_for == "tau" else "to 1/2"
        where = f"from {value} {onward}" if result.exact.covers_range else f"at {value}"
        return f"{has_power} {where} (exact)."
    enough = any(solved(result).get(name) for name in (Answer.PROVED, Answer.PAPER))
    if (result.exact or result.simulated) and not enough:
        aim = f"gives the {result.title} power {power_wanted(result.inputs)}"
        return f"No {unknown} was found that {aim}."
    return f"The least {unknown} for power {power_wanted(result.inputs)}."


def methods(result: Detection) -> Iterator[str]:
    values, found, unknown = solved(result), answers(result), result.solved_for
    order = [Answer.EXACT, Answer.SIMULATED, Answer.PROVED, Answer.PAPER]
    first = [Answer.PROVED] if "sharp" in result.inputs else []
    name = next((it for it in first + order if values.get(it)), None)
    yield opening("will use", result.title, result.inputs)
    start, power = with_n(result.inputs), f"power {power_wanted(result.inputs)}"
    given = "eps" if unknown == "tau" else "tau"
    in_full = f"{start} and {symbol(given)} = {result.inputs[given]}"

    def against(value: str) -> str:
        return alternative(result.inputs | {unknown: value})

    if ends := simulated_range(result):
        low, high = map(digits, ends)
        how = f"by simulation, with a 95% interval of {low} to {high} for the least such value"
        yield f"{start}, it has {power} against {against(high)} ({how})."
    elif name:
        mixture = against(digits(values[name]))
        larger = {"tau": "shift", "eps": "share up to 1/2"}[unknown]
        onward = f", or any larger {larger}" if found[name].covers_range else ""
        yield graded(f"{start}, it has {power} against {mixture}{onward}", found[name].grade)
    elif found.keys() & set(order):
        yield f"{in_full}, no {noun(unknown)} was found that gives it {power}."
    elif rival := values.get(Answer.VARIANCE):
        claim = f"{start}, the variance test has {power} against {against(digits(rival))}"
        yield graded(claim, found[Answer.VARIANCE].grade)
    if least := values.get(Answer.FLOOR):
        floor = found[Answer.FLOOR]
        where = f"{'up to' if floor.covers_range else 'at'} {symbol(unknown)} = {digits(least)}"
        start = start if len(found) > 1 else in_full  # with no other answer to name the mixture
        yield graded(f"{start}, no test of this level has {power} {where}", floor.grade)


def _notes(result: Detection) -> Iterator[str]:
    yield from _single_values([result])
    if result.ceiling is not None and result.ceiling < 1:
        yield f"At any shift, no test has power above {result.ceiling}: {_WHY_A_CEILING}."
    yield from planning.about_simulation(result)
    yield from result.notes


def _single_values(results: list[Detection]) -> Iterator[str]:
    unknown = symbol(results[0].solved_for)
    if any(map(simulated_range, results)):
        yield f"The simulated interval assumes that power rises with {unknown} up to its lower end."
    single = dict.fromkeys(
        line.column if line.kind is Answer.FLOOR else line.label
        for result in results
        for line in lines(result)
        if not (line.answer.covers_range or line.answer.reason or line.kind is Answer.SIMULATED)
    )
    if single:
        yield (
            f"It is not proved here that power rises with {unknown}, so these are graded at that "
            f"one value only: {', '.join(single)}."
        )


def tabulate(results: list[Detection]) -> Tabulation:
    unknown, notes = results[0].solved_for, [*_single_values(results), *distinct_notes(results)]
    if any(map(simulated_range, results)):
        notes.insert(0, "In brackets, the upper end of a 95% interval.")
    title, height = f"The least {symbol(unknown)}.", Height(f"least {noun(unknown)}")
    return planning.tabulate(title, [*map(lines, results)], notes, height)


def rows(result: Detection) -> list[dict[str, Any]]:
    found, values = answers(result), solved(result)
    row: dict[str, Any] = result.inputs | {"solved_for": result.solved_for}
    for name, answer in found.items():
        row[planning.csv_name(name)] = values[name]
        row[f"{name}_grade"] = answer.grade
    if result.simulated:
        row["simulated_low"], row["simulated_high"] = simulated_range(result) or (None, None)
    ranges = {f"{name}_covers_range": answer.covers_range for name, answer in found.items()}
    return [row | {"ceiling": result.ceiling, "reasons": planning.reasons(result)} | ranges]
