"""The test on a user's data."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import Any

import numpy as np

from bounds.numerals import list_ranks, name_rank, write
from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.render.data import plain
from mixbounds.render.marks import printable
from mixbounds.views.phrases import outward, paragraphs, scenario, to_error
from mixbounds.views.sigma_tolerance import sentence
from verify.data.cautions import BREAKING, Caution, Kind
from verify.data.options import Analysis
from verify.data.results import MixtureTest, MixtureTests
from verify.procedures.spacing import LEAST_RANK_PVALUE

CSV_FIELDS = (
    *("n", "pvalue", "adjusted_pvalue", "pvalue_is_bound", "reject", "adjusted_reject"),
    *("statistic", "error", "max_sigma", "missing"),
)
_COLUMNS = {"column": "column", "counts": "counts", "se": "standard errors", "by": "by"}
_BROKEN = {
    Kind.RATIOS: "is broken{where} if these are ratios",
    Kind.PVALUES: "is broken{where} if these are p-values",
    Kind.LOG_PVALUES: "is broken{where} if these are logarithms of p-values",
    Kind.ROUNDING: "is broken by rounding{where}",
    Kind.UNMEASURED_ROUNDING: "may be broken by rounding{where}",
}


def pvalue(result: MixtureTest) -> str:
    if result.replicates and result.pvalue_is_bound:
        return f"p < {upper_bound(result.pvalue)} (simulated, 95% bound)"
    if result.replicates and result.interval:
        return f"p = {result.pvalue:.3g} (simulated, 95%: {outward(*result.interval)})"
    if result.pvalue_is_bound:
        return f"p < {result.pvalue:g} (exact)"
    return f"p = {to_error(result.pvalue, result.error or 0, 4)} (exact)"


def upper_bound(p: float) -> str:
    return _toward(p, 2, ROUND_CEILING)


def _toward(bound: float, digits: int, rounding: str) -> str:
    """Rounded one way, once the float's own noise is gone."""
    return f"{float(write(Fraction(f'{bound:.12g}'), digits, rounding)):g}"


def alarm(cautions: Sequence[Caution], where: str = "") -> list[str]:
    """The sentence that goes before any verdict whose level is broken, or none."""
    kinds = [kind for kind in BREAKING if any(caution.kind is kind for caution in cautions)]
    return [f"The level {_BROKEN[kind].format(where=where)}." for kind in kinds[:1]]


def headline(result: MixtureTest) -> list[str]:
    verdict = "rejects" if result.reject else "does not reject"
    return [*alarm(result.cautions), f"The {result.analysis.title} {verdict}: {pvalue(result)}."]


def setting(inputs: Mapping[str, str]) -> str:
    """The inputs as a sentence, with the names of a file's columns last."""
    numbers = {name: value for name, value in inputs.items() if name not in _COLUMNS}
    columns = [
        f", {role} “{printable(inputs[name])}”" for name, role in _COLUMNS.items() if name in inputs
    ]
    return f"At {scenario(numbers)}{''.join(columns)}."


def remarks(result: MixtureTest | MixtureTests) -> list[str]:
    return [*result.notes, *(f"Warning: {warning}" for warning in result.warnings)]


def document(result: MixtureTest) -> Document:
    blocks: list[Block] = [*paragraphs([*headline(result), setting(result.inputs)])]
    if result.ranks:
        blocks.append(_by_rank(result))
    else:
        count = result.replicates
        runs = f"; {count:,} replicates, seed {result.seed}" if count else ""
        value = f"{result.statistic:.6g}"
        if result.statistic_is_bound:
            value = f"at least {_toward(result.statistic, 6, ROUND_FLOOR)}"
        blocks.append(Text(f"Statistic {value}{runs}.", tight=True))
    meaning = [] if result.level_broken else [_meaning(result), *_scale(result), *tolerance(result)]
    return [*blocks, *paragraphs([*meaning, *remarks(result)])]


def _by_rank(result: MixtureTest) -> Table:
    columns = (result.ranks, result.spacings, result.critical_values, result.rank_pvalues)
    rows = [
        (
            name_rank(k),
            f"{spacing:#.5g}",
            f"{q:#.5g}",
            f"{p:.2g}" if p > LEAST_RANK_PVALUE else f"< {p:g}",
            "rejects" if k in result.rejecting_ranks else "",
        )
        for k, spacing, q, p in zip(*columns, strict=True)
    ]
    observed = "above the mean" if "known_mean" in result.inputs else "spacing"
    observed += ", less rounding" if "resolution" in result.inputs else ""
    return Table(("rank", observed, "critical value", "its own p", ""), rows, "rrrr")


def _meaning(result: MixtureTest) -> str:
    if not result.reject:
        return "That does not rule out a mixture: `detect` says which ones this n can see."
    where = f" ({list_ranks(result.rejecting_ranks)})" if result.ranks else ""
    return f"That is {evidence(result.analysis, where)}"


def evidence(analysis: Analysis, where: str = "") -> str:
    """What a rejection indicates, and what may cause that."""
    wrong_sigma = " or too small a σ" if analysis.uses_sigma else ""
    causes = f"A mixture causes that, and so do heavy tails{wrong_sigma}."
    return f"evidence that the data {analysis.finding}{where}. {causes}"


def tolerance(result: MixtureTest | MixtureTests, *where: str) -> list[str]:
    """The sentence on a wrong σ, if there is one, after the conditions under which it holds."""
    if result.inputs.get("resolution", "0") != "0":
        where = (*where, "on unrounded data with no resolution")
    opening = f"{', '.join(where)}: ".capitalize() if where else ""
    return [opening + sentence(result.sigma_tolerance)] if result.sigma_tolerance else []


def _scale(result: MixtureTest) -> list[str]:
    if result.max_sigma is None:
        return []
    most = write(Fraction(result.max_sigma), 5, ROUND_FLOOR)
    verb = "rejects for any" if result.reject else "would reject for a"
    return [f"It {verb} σ up to {most} (max_sigma)."]


def key_of(field: str) -> str:
    """A field's name in JSON and CSV."""
    return field.replace("pvalue", "p_value")


def data(result: MixtureTest) -> dict[str, Any]:
    return {key_of(field): value for field, value in plain(result).items()}


def rows(result: MixtureTest) -> list[dict[str, Any]]:
    fields = data(result)
    row = {key: fields[key] for key in map(key_of, CSV_FIELDS) if key in fields}
    row |= dict(zip(("interval_low", "interval_high"), result.interval or (), strict=False))
    row |= {key: fields[key] for key in ("statistic_is_bound", "level_broken")}
    return [row | {"cautions": " ".join(dict.fromkeys(it.kind for it in result.cautions))}]


def methods(result: MixtureTest) -> Iterator[str]:
    verb = "rejected" if result.reject else "did not reject"
    yield from alarm(result.cautions)
    yield from what_was_done(result)
    yield f"On n = {result.n:,} observations it {verb} the null hypothesis, with {pvalue(result)}."
    yield from why_broken(result.cautions)


def what_was_done(result: MixtureTest | MixtureTests) -> Iterator[str]:
    from mixbounds.views.methods import opening

    analysis, inputs = result.analysis, {"mean": "0"} | result.inputs
    if not analysis.uses_mean:
        inputs.pop("known_mean", None)
    if not analysis.uses_sigma:
        inputs["sigma"] = "unknown"
    yield opening("used", analysis.title, inputs)
    if analysis.z_scores:
        yield f"It was applied to the scores {analysis.z_scores}, taken as independent."
    if analysis.moved_pvalues:
        yield (
            f"P-values of 0 or 1 ({analysis.moved_pvalues:,}) were taken as the least extreme "
            "values that their digits allow."
        )
    if analysis.frequencies:
        yield "The data were a table of frequencies."
    if analysis.jittered:
        yield (
            "To allow for rounding, each rounded value was drawn again within its step from the "
            f"fitted Gaussian (seed {result.seed})."
        )
    elif analysis.uses_sigma and inputs.get("resolution", "0") != "0":
        yield f"The spacings were reduced to allow for rounding to {inputs['resolution']}."
    if missing := np.sum(result.missing):
        yield f"Missing values ({missing:,}) were left out."


def why_broken(cautions: Sequence[Caution], where: str = "") -> list[str]:
    messages = [caution.message for caution in cautions if caution.kind in BREAKING]
    return [f"That result cannot be trusted{where}.", *messages] if messages else []
