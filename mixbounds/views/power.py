"""A test's power."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bounds import InputError
from bounds.grades import Grade
from bounds.numerals import name_rank, read, write_exactly
from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.views import sweep
from mixbounds.views.duties import Height, Mark, Tabulation
from mixbounds.views.methods import alternative, opening, with_n
from mixbounds.views.methods import graded as how_found
from mixbounds.views.phrases import (
    count_range,
    deviations,
    distinct_notes,
    outward,
    paragraphs,
    scenario,
    to_error,
    with_error,
    written,
)
from verify.planning.sweeps import Sweep
from verify.power_methods import Power

_ALL_RANKS_UP_TO = 16
_BAR = 30


def real_level(result: Power) -> Power | None:
    """The level under a wrong σ, as a result of its own."""
    if result.level is None:
        return None
    return replace(
        result, power=result.level, error=result.level_error, interval=result.level_interval
    )


def estimate(result: Power) -> str:
    """The power to the places that mean something."""
    if result.grade is Grade.CERTIFIED:
        return outward(*result.span)
    if result.grade is Grade.SIMULATED:
        return f"{result.power:.4f}"
    error = result.error or 0
    if result.power < 1e-3:
        return to_error(result.power, error, 3) if result.power > error else "0.00000"
    return f"{result.power:.5f}" if error <= 1e-5 else to_error(result.power, error)


def graded(result: Power) -> str:
    if result.grade is Grade.CERTIFIED:
        return f"{estimate(result)} (certified)"
    if result.grade is Grade.SIMULATED:
        return f"{estimate(result)} (simulated, 95%: {outward(*result.span)})"
    return f"{estimate(result)} (exact, error < {_error(result)})"


def _error(result: Power) -> str:
    return with_error(estimate(result), result.power, result.error)


def quantity(results: Iterable[Power]) -> str:
    """The "level" if all are nulls; with a known mean, an all-shifted sample is no null."""
    null = (
        it.tau == 0 or it.eps == 0 or (it.eps == 1 and "known_mean" not in it.inputs)
        for it in results
    )
    return "level" if all(null) else "power"


def points(result: Power) -> list[Power]:
    """A result over arrays, as one result for each mixture."""
    if not np.ndim(result.power):
        return [result]

    def pick(value: Any, i: int) -> Any:
        if isinstance(value, tuple):
            return tuple(pick(it, i) for it in value)
        return None if value is None else float(value.flat[i])

    def point(i: int) -> Power:
        names = ("power", "error", "interval", "rank_power", "eps", "tau")
        one = {name: pick(getattr(result, name), i) for name in names}
        echo = {name: write_exactly(read(name, one[name])) for name in ("eps", "tau")}
        return replace(result, **one, inputs=result.inputs | echo)

    return [point(i) for i in range(result.power.size)]


def as_sweep(result: Power) -> Sweep:
    varied = tuple(name for name in ("eps", "tau") if np.ptp(getattr(result, name))) or ("tau",)
    return Sweep(varied, tuple(points(result)))


def document(result: Power) -> Document:
    if np.ndim(result.power):
        return sweep.document(as_sweep(result))
    what = quantity([result])
    in_sds = deviations(result.inputs, result.sd) if result.tau else []
    sentences = [*solved_level(result), f"The {result.title} has {what} {graded(result)}."]
    sentences += [*_wrong_sigma(result), f"At {scenario(result.inputs)}.", *in_sds]
    blocks = paragraphs([*sentences, *_method([result]), *result.notes])
    has_ranks = len(result.rank_power) > 1 and not result.alpha_grade
    return [*blocks, *_by_rank(result)] if has_ranks else blocks


def _aim(result: Power) -> str:
    inputs = result.inputs
    return f"power {inputs['target']}" if "target" in inputs else f"β/α ≤ {inputs['balance']}"


def solved_level(result: Power) -> list[str]:
    """The sentence on α, if that was solved for."""
    if not result.alpha_grade:
        return []
    alpha, aim = result.inputs["alpha"], _aim(result)
    if result.alpha_range:
        least = "the least such level is from {:g} to {:g}".format(*result.alpha_range)
        return [f"α = {alpha} gives {aim}: {least} (simulated, 95% interval)."]
    return [f"The least level that gives {aim} is α = {alpha} ({result.alpha_grade})."]


def methods(result: Power) -> Iterator[str]:
    if np.ndim(result.power):
        raise InputError("methods", None, "is written for one mixture, not for a table")
    yield opening("will use", result.title, result.inputs)
    if "k" in result.inputs:
        yield f"It reads the spacing at rank k = {written('k', result.inputs['k'])} alone."
    if "use_t" in result.inputs:
        yield "Its critical values are the bounds t of their (6.1)."
    if result.alpha_grade:
        how = "was found by simulation to give" if result.alpha_range else "is the least that gives"
        yield f"That level {how} {_aim(result)}."
    yield from _wrong_sigma(result)
    yield power_for_methods(result)


def power_for_methods(result: Power) -> str:
    what = quantity([result])
    against = f" against {alternative(result.inputs)}" if what == "power" else ""
    least = "least " if "rho" in result.inputs else ""
    claim = f"{with_n(result.inputs)}, its {least}{what}{against} is {estimate(result)}"
    if result.grade is Grade.SIMULATED:
        how = f"{result.replicates:,} simulated samples; 95% interval {outward(*result.span)}"
        return f"{claim} ({how})."
    if result.grade is Grade.EXACT:
        claim += f", with an estimated error below {_error(result)}"
    return how_found(claim, result.grade)


def _wrong_sigma(result: Power) -> list[str]:
    level, inputs = real_level(result), result.inputs
    if level is None:
        return []
    cause = f"It assumes σ = {inputs['sigma']} where the data have {inputs['true_sigma']}"
    if quantity([result]) == "level":
        return [f"{cause}."]
    return [f"{cause}, so its real level is {graded(level)}."]


def _method(results: Sequence[Power]) -> list[str]:
    """In a table the replicates may fall as n grows."""
    simulated = [it for it in results if it.grade is Grade.SIMULATED]
    if not simulated:
        return []
    replicates = count_range(it.replicates for it in simulated)
    return [
        f"{replicates} replicates, seed {simulated[0].seed}. The interval includes the error of "
        f"calibrating on {count_range(it.null_replicates for it in simulated)} other samples."
    ]


def _by_rank(result: Power) -> list[Block]:
    pairs = list(zip(result.ranks, result.rank_power, strict=True))
    best = sorted(sorted(pairs, key=lambda it: -it[1])[:_ALL_RANKS_UP_TO])
    places, digits = (3, 2) if result.grade is Grade.SIMULATED else (5, 4)
    which = "Each rank" if best == pairs else f"The best {len(best)} of {len(pairs)} ranks, each"
    table = [(name_rank(k), f"{p:.{places}f}", "█" * round(_BAR * p)) for k, p in best]
    return [
        Text(f"{which} alone, at α_n = {result.alpha_n:.{digits}g}:"),
        Table(("rank", quantity([result]), ""), table, "rr", tight=True),
    ]


def _cells(result: Power) -> dict[str, str]:
    cells = {"α": result.inputs["alpha"]} if result.alpha_grade else {}
    cells["power"], level = estimate(result), real_level(result)
    if result.grade is Grade.SIMULATED:
        cells["95% interval"] = outward(*result.span)
    elif result.grade is Grade.EXACT:
        cells["error"] = _error(result)
    return cells if level is None else cells | {"real level": estimate(level)}


def tabulate(results: Sequence[Power]) -> Tabulation:
    """Its figure is of α, if that was solved for."""
    first, what, notes = results[0], quantity(results), _method(results)
    of_the_test = f"of the {first.title} ({' or '.join(dict.fromkeys(it.grade for it in results))})"
    if first.alpha_grade:
        notes.append(about_levels(first))
        height = Height(f"least level α of the {first.title} ({first.alpha_grade})")
        marks = [[Mark("exact", "", it.alpha, it.alpha_range)] for it in results]
    else:
        height = Height(f"{what} {of_the_test}", True)
        marks = [[Mark("exact", "", it.power, it.interval)] for it in results]
    title, cells = f"{what.capitalize()} {of_the_test}.", [*map(_cells, results)]
    return Tabulation(title, notes + distinct_notes(results), cells, height, marks)


def about_levels(result: Power) -> str:
    return f"α: the least level that is shown to be enough ({result.alpha_grade})."


def rows(result: Power) -> list[dict[str, Any]]:
    return [*map(_row, points(result))]


def _row(it: Power) -> dict[str, Any]:
    low, high = it.interval or (None, None)
    row = {"power": it.power, "grade": it.grade, "error": it.error, "low": low, "high": high}
    if it.alpha_grade:
        row |= {"alpha_grade": it.alpha_grade, "alpha_low": it.alpha_range and it.alpha_range[0]}
    row |= {"replicates": it.replicates, "seed": it.seed}
    return it.inputs | row | ({} if it.level is None else {"level": it.level})
