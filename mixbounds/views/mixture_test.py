"""The test on a user's data."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_FLOOR
from fractions import Fraction
from typing import Any

from bounds import InputError
from bounds.numerals import write
from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.render.data import plain
from mixbounds.views.phrases import list_ranks, name_rank, outward, paragraphs, scenario, to_error
from mixbounds.views.sigma_tolerance import sentence
from verify.data.results import MixtureTest
from verify.procedures.base import Procedure
from verify.procedures.spacing import LEAST_RANK_PVALUE

_COLUMNS = {"column": "column", "counts": "counts", "se": "standard errors", "by": "by"}


def pvalue(result: MixtureTest) -> str:
    if result.replicates and result.pvalue_is_bound:
        return f"p < {result.pvalue:.2g} (simulated, 95% bound)"
    if result.replicates and result.interval:
        return f"p = {result.pvalue:.3g} (simulated, 95%: {outward(*result.interval)})"
    if result.pvalue_is_bound:
        return f"p < {result.pvalue:g} (exact)"
    return f"p = {to_error(result.pvalue, result.error or 0, 4)} (exact)"


def headline(result: MixtureTest) -> str:
    test = result._problem.procedure.title
    return f"The {test} {'rejects' if result.reject else 'does not reject'}: {pvalue(result)}."


def setting(inputs: Mapping[str, str]) -> str:
    """The inputs as a sentence, with the names of a file's columns last."""
    numbers = {name: value for name, value in inputs.items() if name not in _COLUMNS}
    columns = [f", {role} “{inputs[name]}”" for name, role in _COLUMNS.items() if name in inputs]
    return f"At {scenario(numbers)}{''.join(columns)}."


def closing_lines(lines: Sequence[str], warnings: Sequence[str]) -> list[Block]:
    return [*paragraphs([*lines, *(f"Warning: {warning}" for warning in warnings)])]


def document(result: MixtureTest) -> Document:
    blocks: list[Block] = [Text(headline(result)), Text(setting(result.inputs), tight=True)]
    if result.ranks:
        blocks.append(_by_rank(result))
    else:
        runs = (
            f"; {result.replicates:,} replicates, seed {result.seed}" if result.replicates else ""
        )
        blocks.append(Text(f"Statistic {result.statistic:.6g}{runs}.", tight=True))
    return blocks + closing_lines(
        [_meaning(result), *_scale(result), *result.notes], result.warnings
    )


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
    procedure = result._problem.procedure
    return f"The data {procedure.finding}{where}. {causes(procedure)}"


def causes(procedure: Procedure) -> str:
    wrong_sigma = " or too small a σ" if procedure.known_sigma else ""
    return f"A mixture causes that, and so do heavy tails{wrong_sigma}."


def _scale(result: MixtureTest) -> list[str]:
    tolerance = [sentence(result.sigma_tolerance)] if result.sigma_tolerance else []
    if result.max_sigma is None:
        return tolerance
    most = write(Fraction(result.max_sigma), 5, ROUND_FLOOR)
    verb = "rejects for any" if result.reject else "would reject for a"
    return [f"It {verb} σ up to {most} (max_sigma).", *tolerance]


def data(result: MixtureTest) -> dict[str, Any]:
    return {key.replace("pvalue", "p_value"): value for key, value in plain(result).items()}


def rows(result: MixtureTest) -> list[dict[str, Any]]:
    fields = data(result)
    keys = (
        "n",
        "p_value",
        "p_value_is_bound",
        "reject",
        "statistic",
        "error",
        "max_sigma",
        "missing",
    )
    interval = dict(zip(("interval_low", "interval_high"), result.interval or (), strict=False))
    return [{key: fields[key] for key in keys} | interval]


def methods(result: MixtureTest) -> Iterator[str]:
    from mixbounds.views.methods import opening

    if not isinstance(result.pvalue, float):
        raise InputError("methods", None, "is written for one plan, check or test, not for a table")
    yield opening("used", result._problem.procedure.title, result.inputs)
    setup = result._problem.setup
    if setup.z_scores:
        yield f"It was applied to the scores {setup.z_scores}, taken as independent."
    if result._problem.sample.counts is not None:
        yield "The data were a table of frequencies."
    if setup.resolution:
        yield f"The spacings were reduced to allow for rounding to {result.inputs['resolution']}."
    if result.missing:
        yield f"Missing values ({result.missing:,}) were left out."
    verb = "rejected" if result.reject else "did not reject"
    yield f"On n = {result.n:,} observations it {verb} the null hypothesis, with {pvalue(result)}."
