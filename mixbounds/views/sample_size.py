"""The sample sizes."""

from collections.abc import Iterator, Sequence
from typing import Any

from bounds.certificates.floor.sizes import MAX_N_IMPOSSIBLE
from bounds.grades import Grade, Scope
from bounds.theorems.findings import Size
from mixbounds.render.blocks import Document, Hint, Text
from mixbounds.views import planning, sigma_tolerance
from mixbounds.views.duties import Height, Tabulation
from mixbounds.views.methods import alternative, graded, opening
from mixbounds.views.phrases import (
    deviations,
    distinct_notes,
    paragraphs,
    power_wanted,
    rounded,
    scenario,
)
from mixbounds.views.planning import answers
from verify.planning.findings import ExactSize, SimulatedSize
from verify.planning.question import Answer
from verify.planning.sizes import SampleSize

HEIGHT = Height("sample size n")
_LONGEST, _LONGEST_IN_A_COLUMN = 10**13, 10**7
_TOLD_APART = 10**4
"""Beyond this size, the one before an exact answer may have the power too, by a hair."""


def cells(kind: str, answer: Size) -> tuple[str, str, float | None]:
    """The first n, and in brackets any other n to plan with."""
    is_floor = kind in (Answer.FLOOR, "3.1")

    def write(longest: int) -> str:
        first, safe = (
            rounded(n, Scope.UP_TO if is_floor else answer.scope(n), longest)
            for n in (answer.n, answer.n_planned)
        )
        both = dips(answer) or not (answer.n_stable or first == safe)
        return f"{first} ({safe})" if both else safe

    return write(_LONGEST), write(_LONGEST_IN_A_COLUMN), answer.n_planned


def dips(answer: Size) -> bool:
    """Whether some n below `n_stable` works, and is short enough to be worth printing whole."""
    return bool(answer.n and answer.n_stable and answer.n < min(answer.n_stable, _LONGEST))


def lines(result: SampleSize) -> list[planning.Line]:
    return planning.lines(result, cells)


def document(result: SampleSize, details: bool = False) -> Document:
    return [
        *summary(result),
        Text(f"At {scenario(result.inputs)}.", tight=True),
        *(Text(line, tight=True) for line in deviations(result.inputs, result.sd)),
        *body(result, details=details),
    ]


def summary(result: SampleSize) -> list[Text]:
    """The plan, the floor, and what both assume."""
    power = power_wanted(result.inputs)
    sentences = [*_plan(result), *no_test(result.impossible, power)]
    blocks = paragraphs(sentences or [f"Sample size for power {power}."])
    if tolerance := result.sigma_tolerance:
        known = f"The test takes σ as known. {sigma_tolerance.sentence(tolerance)}"
        blocks.append(Text(known, tight=True))
        if needs_a_larger_pilot(result):
            advice = "That is more than the study: if σ must be estimated, plan with {}.".format
            in_python = advice('sigma="unknown"')
            blocks.append(Hint(advice("--sigma unknown"), tight=True, in_python=in_python))
    elif result.proved and result.proved.n and not (result.exact or result.n_planned):
        advice = "Without {}, it gives the n to plan with.".format
        blocks.append(Hint(advice("--only"), tight=True, in_python=advice("only=")))
    return blocks


def needs_a_larger_pilot(result: SampleSize) -> bool:
    """Whether it takes more observations to know σ well enough than to do the study."""
    pilot = result.sigma_tolerance and result.sigma_tolerance.pilot
    return bool(pilot and result.n_planned and pilot > result.n_planned)


def body(result: SampleSize, *, details: bool) -> Document:
    certificate = planning.about_certificate(result, details=details)
    return [planning.table("n", lines(result)), *paragraphs(_notes(result)), *certificate]


def _planned(answer: Size) -> str:
    return rounded(answer.n_planned, answer.scope(answer.n_planned))


def enough(answer: Size, title: str, power: str) -> str:
    """An answer's n to plan with, as a sentence that reaches no further than the answer does."""
    n, has = _planned(answer), f"power {power} ({answer.grade})"
    if answer.scope(answer.n_planned) is Scope.POINT:
        return f"At n = {n} the {title} has {has}; that is shown at this n alone."
    if answer.n_planned == 2:
        return f"The least sample, n = 2, is enough for the {title} to have {has}."
    return f"Plan with n = {n}: from there on, the {title} has {has}."


def _plan(result: SampleSize) -> Iterator[str]:
    test, power, simulated = result.title, power_wanted(result.inputs), result.simulated
    if simulated and simulated.n_range:
        low, high = simulated.n_range
        yield (
            f"Plan with n = {high:,}: the {test} needs {low:,} to {high:,} for power {power} "
            f"(simulated, {simulated.confidence:.0%} interval)."
        )
    elif result.exact and (checked := result.exact.n_checked):
        span = "from {:,} to {:,}".format(*checked)
        yield f"The {test} has power {power} at every n {span} (exact); it may dip after that."
    elif result.exact and result.exact.n:
        yield enough(result.exact, test, power)
    else:
        if result.proved and result.proved.n:
            yield enough(result.proved, test, power)
        if result.n_planned:
            yield f"Plan with n = {result.n_planned:,}, since power can dip as n grows (exact)."
        elif result.paper and result.paper.n:
            yield f"{enough(result.paper, test, power)} That is Theorem 6.1's generous size."
        elif result.variance and result.variance.n:
            yield enough(result.variance, "variance test", power)


def no_test(floor: Size | None, power: str) -> Iterator[str]:
    if floor and (floor.n or 0) > 2:
        n = rounded(floor.n, Scope.UP_TO)
        yield f"No test has power {power} with fewer than n = {n} ({floor.grade})."


def _notes(result: SampleSize) -> Iterator[str]:
    for line in lines(result):
        label = line.label if line.kind is Answer.PAPER else f"the {line.label}"
        if line.kind in (Answer.EXACT, Answer.PAPER, Answer.VARIANCE):
            yield from about_other_sizes(label, line.answer, result.inputs)
    if result.impossible_below == MAX_N_IMPOSSIBLE:
        yield "The bound on all tests stops at 10^30; the true limit is higher."
    own = result.exact or result.simulated
    if result.impossible_below and own and own.n:
        ratio = (own.n_stable or own.n) / result.impossible_below
        times = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:#.3g}"
        about = "about " if own is result.simulated else ""
        yield f"The {result.title} needs {about}{times} times the floor."
    yield from planning.about_simulation(result)
    yield from result.notes


def about_other_sizes(label: str, answer: Size, inputs: dict[str, str]) -> Iterator[str]:
    if isinstance(answer, ExactSize) and (ends := answer.n_range):
        yield "For {}, numerical error cannot separate the sizes {:,} to {:,}.".format(label, *ends)
    if answer.n and answer.n_stable and dips(answer):
        why, onward = "power can dip as n grows", f"Every n from {answer.n_stable:,} on is enough."
        # With other densities the spacing test's power can dip between powers of two as well.
        smooth = "test" not in inputs and inputs["density"] in ("gaussian", "logistic")
        if smooth and answer.n.bit_length() < answer.n_stable.bit_length():
            why = "it gains a rank, and loses some power, at each power of two"
        is_sharp = answer.grade is Grade.CERTIFIED or answer.n_stable <= _TOLD_APART
        short = f"{answer.n_stable - 1:,} is not" if is_sharp else "some larger sizes are not"
        yield f"For {label}, {answer.n:,} is enough but {short}: {why}. {onward}"
    elif answer.n and not answer.n_stable:
        yield f"For {label}, whether every larger n is enough lies beyond this method's limit."


def methods(result: SampleSize) -> Iterator[str]:
    own, proved, paper = result.exact or result.simulated, result.proved, result.paper
    offered = (proved, own, paper) if "sharp" in result.inputs else (own, proved, paper)
    rivals = [] if any(offered) else [result.variance]
    return protocol(result, offered, rivals, result.impossible, result.n_planned)


def protocol(
    result: Any,
    offered: Sequence[Size | None],
    rivals: Sequence[Size | None],
    floor: Size | None,
    n_planned: int | None = None,
) -> Iterator[str]:
    """It takes the first of the test's `offered` sizes that has an n. `rivals` are the variance
    test's."""
    chosen = next((it for it in offered if it and it.n_planned), None)
    yield opening("will use", result.title, result.inputs)
    aim = f"power {power_wanted(result.inputs)} against {alternative(result.inputs)}"
    if chosen is None:
        yield f"No sample size was found that gives {aim}." if any(offered) else f"We aim at {aim}."
    elif isinstance(chosen, SimulatedSize) and (ends := chosen.n_range):
        how = "by simulation, with a 95% interval of {:,} to {:,} for the least such size"
        yield f"We will take n = {ends[1]:,} observations, which gives {aim} ({how.format(*ends)})."
    else:
        onward = chosen.scope(chosen.n_planned) is Scope.ONWARD
        gives = "which gives" if onward else "and at this n the test has"
        take = f"We will take n = {_planned(chosen)} observations"
        yield graded(f"{take}, {gives} {aim}", chosen.grade)
        if n_planned and n_planned > (chosen.n_planned or 0):
            safe = f"Power can dip as n grows, and the size to plan with is {n_planned:,}"
            yield graded(safe, Grade.EXACT)
    for rival in rivals:
        if rival and rival.n:
            yield graded(f"At n = {_planned(rival)} the variance test has that power", rival.grade)
    if floor and (floor.n or 0) > 2:
        least = rounded(floor.n, Scope.UP_TO)
        yield graded(f"No test of this level has that power with fewer than {least}", floor.grade)


def tabulate(results: list[SampleSize]) -> Tabulation:
    notes = []
    if any(it.simulated or any(map(dips, answers(it).values())) for it in results):
        safe = "the upper end of a 95% interval" if results[0].simulated else "where dips end"
        notes.append(f"In brackets, the n to plan with: {safe}. Before them, the least n.")
    if any(it.exact and it.exact.n_checked for it in results):
        notes.append("Where power may dip again, brackets hold the start of a run that is enough.")
    if any(it.exact and it.exact.n and not it.exact.n_stable for it in results):
        notes.append("In some rows the search could not show that every larger n is enough.")
    notes += distinct_notes(results)
    return planning.tabulate("Sample sizes.", [*map(lines, results)], notes, HEIGHT)


def rows(result: SampleSize) -> list[dict[str, Any]]:
    row: dict[str, Any] = dict(result.inputs)
    for name, answer in answers(result).items():
        row[planning.csv_name(name)] = answer.n
        if name in ("exact", "paper"):
            row[f"{name}_stable"] = answer.n_stable
        row[f"{name}_grade"] = answer.grade
    if result.exact and result.exact.n_checked:
        row["exact_checked_from"], row["exact_checked_to"] = result.exact.n_checked
    if result.simulated:
        row["simulated_low"], row["simulated_high"] = result.simulated.n_range or (None, None)
    return [row | {"reasons": planning.reasons(result)}]
