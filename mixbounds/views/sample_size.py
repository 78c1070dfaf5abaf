"""The sample sizes."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from bounds.certificates.floor import MAX_N_IMPOSSIBLE
from bounds.theorems.findings import Size
from mixbounds.render.blocks import Document
from mixbounds.views import planning, sigma_tolerance
from mixbounds.views.duties import Height, Mark
from mixbounds.views.phrases import deviations, paragraphs, power_wanted, scenario, short_count
from mixbounds.views.planning import answers
from verify.planning.answers.exact import ExactSize
from verify.planning.sizes import SampleSize


def count(name: str, n: int | None, longest: int = 10**13) -> str:
    rounding = ROUND_FLOOR if name == "impossible" else ROUND_CEILING
    return "-" if n is None else short_count(n, rounding, longest)


def lines(result: SampleSize) -> Iterator[planning.Line]:
    for name, answer in answers(result).items():
        # A certificate speaks of its own n alone, so that n is never rounded.
        longest = 10**13 if name == "proved" else 10**7
        first, safe = (count(name, n, longest) for n in (answer.n, answer.n_planned))
        short = first if safe == first else f"{first} ({safe})"
        yield planning.line(name, result, count(name, answer.n), short, answer.n)


def document(result: SampleSize) -> Document:
    setting = [f"At {scenario(result.inputs)}.", *deviations(result.inputs, result.sd)]
    return [
        *paragraphs([advice(result), *setting]),
        planning.table("n", lines(result)),
        *paragraphs(_notes(result)),
    ]


def advice(result: SampleSize) -> str:
    test, power = result.title, power_wanted(result.inputs)
    exact, simulated = result.exact, result.simulated
    if exact and exact.n_stable == 2:
        return f"The least sample, n = 2, is enough for the {test} to have power {power} (exact)."
    if exact and exact.n_stable:
        n = count("exact", exact.n_stable)
        return f"Plan with n = {n}: from there on, the {test} has power {power} (exact)."
    if simulated and simulated.n_range:
        low, high = simulated.n_range
        return (
            f"Plan with n = {high:,}: the {test} needs {low:,} to {high:,} for power {power} "
            f"(simulated, {simulated.confidence:.0%} interval)."
        )
    for name in ("exact", "proved", "paper"):
        if n_enough := (answer := getattr(result, name)) and answer.n_planned:
            n = count(name, n_enough)
            return f"n = {n} is enough for the {test} to have power {power} ({answer.grade})."
    if result.impossible and (result.impossible_below or 0) > 2:
        n = count("impossible", result.impossible_below)
        return f"No test has power {power} with fewer than n = {n} ({result.impossible.grade})."
    return f"Sample size for power {power}."


def _notes(result: SampleSize) -> Iterator[str]:
    for line, answer in zip(lines(result), answers(result).values(), strict=True):
        yield from _about_other_sizes(line, answer, result)
    if result.impossible_below == MAX_N_IMPOSSIBLE:
        yield "The bound on all tests stops at 10^30; the true limit is higher."
    own = result.exact or result.simulated
    if result.impossible_below and own and own.n:
        ratio = (own.n_stable or own.n) / result.impossible_below
        times = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:#.3g}"
        about = "about " * (own is result.simulated)
        yield f"The {result.title} needs {about}{times} times the floor."
    if result.sigma_tolerance:
        yield sigma_tolerance.sentence(result.sigma_tolerance)
    if result.simulated and result.simulated.replicates:
        yield planning.describe_simulation(result.simulated)
    if result.proved and result.proved.certificate:
        loose = not result.exact or result.exact.n != result.proved.n
        yield planning.describe_certificate(result.proved.certificate, result.inputs, loose=loose)
    yield from result.notes


def _about_other_sizes(line: planning.Line, answer: Size, result: SampleSize) -> Iterator[str]:
    name, label = line.kind, line.label if line.kind == "paper" else f"the {line.label}"
    if isinstance(answer, ExactSize) and answer.n_range:
        low, high = answer.n_range
        yield f"For {label}, numerical error cannot separate the sizes {low:,} to {high:,}."
    if answer.n and answer.n_stable and answer.n_stable > answer.n:
        why = "power can dip as n grows"
        if _dips_at_new_ranks(result) and answer.n.bit_length() < answer.n_stable.bit_length():
            why = "it gains a rank, and loses some power, at each power of two"
        yield f"For {label}, {answer.n:,} is enough but {answer.n_stable - 1:,} is not: {why}. " + (
            f"Every n from {answer.n_stable:,} on is enough."
        )
    elif answer.n and not answer.n_stable and name in ("exact", "paper"):
        yield f"For {label}, whether every larger n is enough lies beyond this method's limit."


def _dips_at_new_ranks(result: SampleSize) -> bool:
    """With other densities the spacing test's power can dip between powers of two as well."""
    return "test" not in result.inputs and result.inputs["density"] in ("gaussian", "logistic")


def height(results: list[SampleSize]) -> Height:
    return Height("sample size n")


def series(result: SampleSize) -> list[Mark]:
    return planning.series(lines(result))


def columns(result: SampleSize) -> dict[str, str]:
    return planning.columns(lines(result))


def legend(results: list[SampleSize]) -> list[str]:
    notes = ["Sample sizes.", *planning.explain_columns(map(lines, results))]
    if any(it.n != it.n_planned for result in results for it in answers(result).values()):
        safe = "the upper end of a 95% interval" if results[0].simulated else "where dips end"
        notes.append(f"In brackets, the n to plan with: {safe}.")
    return [*notes, *dict.fromkeys(note for result in results for note in result.notes)]


def rows(result: SampleSize) -> list[dict[str, Any]]:
    row: dict[str, Any] = dict(result.inputs)
    for name, answer in answers(result).items():
        row["impossible_below" if name == "impossible" else name] = answer.n
        if name in ("exact", "paper"):
            row[f"{name}_stable"] = answer.n_stable
        row[f"{name}_grade"] = answer.grade
    if result.simulated:
        row["simulated_low"], row["simulated_high"] = result.simulated.n_range or (None, None)
    reasons = (f"{name}: {it.reason}" for name, it in answers(result).items() if it.reason)
    return [row | {"reasons": "; ".join(reasons)}]
