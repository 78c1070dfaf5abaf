"""Does this sample come from one shifted density?"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from bounds import numerals
from bounds.errors import InputError
from bounds.inputs import DEFAULT_ALPHA, read_choice, read_probability, read_scale
from bounds.numerals import Numeral, write
from bounds.progress import Progress
from verify.data import cautions
from verify.data.groups import split
from verify.data.many import run_many
from verify.data.multiplicity import ADJUSTMENTS
from verify.data.pvalues import DataTestOptions
from verify.data.results import MixtureTest, MixtureTests, TestedSample
from verify.data.samples import Columns, Sample
from verify.data.single import run_one
from verify.planning.sigma_tolerance import sigma_tolerance
from verify.procedures import ChosenTest, read_test
from verify.procedures.base import Procedure
from verify.procedures.own_statistic import Statistic
from verify.simulation.monte_carlo import Simulation

_LARGEST = 10**150
# It costs more than the test itself, and a loop over samples asks for the same one each time.
_cached_tolerance = lru_cache(maxsize=64)(sigma_tolerance)


@overload
def mixture_test(x: Any, *, axis: None = None, by: None = None, **options: Any) -> MixtureTest: ...
@overload
def mixture_test(x: Any, *, axis: int, **options: Any) -> MixtureTests: ...
@overload
def mixture_test(x: Any, *, by: ArrayLike, **options: Any) -> MixtureTests: ...
def mixture_test(  # type: ignore[misc]
    x: Any,
    *,
    sigma: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    density: object = "gaussian",
    test: str | Statistic | None = None,
    known_mean: bool = False,
    mean: Numeral | None = None,
    resolution: Numeral | None = None,
    hc_fraction: Numeral | None = None,
    counts: ArrayLike | None = None,
    se: ArrayLike | None = None,
    p_values: bool = False,
    axis: int | None = None,
    by: ArrayLike | None = None,
    adjust: str | None = None,
    nan_policy: str = "raise",
    replicates: Numeral | None = None,
    seed: Numeral | None = None,
    progress: Progress | None = None,
) -> MixtureTest | MixtureTests:
    """Test whether `x` is a sample from `density` at the known scale `sigma`, at any location.

    A rejection means "wider than this density at this σ", which heavy tails cause too. With
    `known_mean` the location is `mean`, by default 0. For data rounded to a step, `resolution`
    takes that step off each spacing, which keeps the level. The rest is as in `power`.

    `counts` says how often each value occurs. With `se` the values are estimates with these
    standard errors, and with `p_values` they are one-sided p-values: their z-scores are tested,
    and `sigma` is 1 by default.

    With `axis`, or a label for each value in `by`, each sample is tested and the result is a
    `MixtureTests`. `adjust` is "holm" (the default), "bonferroni", "bh" or "by". `nan_policy` is
    "raise", "omit" or, for many samples, "propagate".

    >>> result = mixture_test([0.3, -0.9, 0.1, 1.2, -0.4, 5.1, 4.4], sigma=1)
    >>> result.reject, result.rejecting_ranks, round(result.max_sigma, 2)
    (True, (1, 2), 1.73)
    >>> mixture_test([[0, 1, 2], [0, 1, 7]], sigma=1, axis=1).adjusted_reject
    array([False,  True])
    """
    scores = p_values or se is not None
    known = known_mean or mean is not None
    chosen = choose_test(test, density, known, sigma, scores, hc_fraction=hc_fraction)
    scale, level = read_scale(chosen.sigma, chosen.density), read_probability("alpha", alpha)
    centre, step = _read_length("mean", mean), _read_length("resolution", resolution)
    if step is not None and step < 0:
        raise InputError("resolution", resolution, "must not be negative")
    columns = Columns.read(x, counts, se, bool(p_values))
    policies = ("raise", "omit", "propagate")[: 2 if axis is None and by is None else 3]
    policy = read_choice("nan_policy", nan_policy, policies)
    groups = split(columns, axis, by, policy)
    location = _exact_mean(mean, centre, scale, columns)
    setup = DataTestOptions(
        alpha=level,
        sigma=float(chosen.sigma),
        scale=float(scale),
        known_sigma=chosen.known_sigma,
        mean=location if se is None else Fraction(0),
        resolution=None if step is None else float(step),
        simulation=Simulation.read(replicates, seed, None, progress),
        replicates_given=replicates is not None,
        z_scores=_z_formula(columns, centre),
    )

    def procedure_at(n: int) -> Procedure:
        procedure = chosen.at(n)
        if step is not None and not procedure.ranks:
            raise InputError("resolution", resolution, "belongs to the spacing test only")
        if procedure.has_exact_law and replicates is not None and not procedure.always_has_interval:
            raise InputError(
                "replicates", replicates, "has no effect: this test's p-value is exact"
            )
        return procedure

    samples = [
        part.sample(setup.scale if setup.known_sigma else None, location) for part in groups.parts
    ]
    if policy == "propagate":
        samples = [Sample(np.empty(0), missing=s.missing) if s.missing else s for s in samples]
    tested = [sample for sample in samples if sample.n >= 2]
    for sample in tested:
        cautions.check_digits(sample, setup, known)
    result: MixtureTest | MixtureTests
    if groups.shape:
        method = read_choice("adjust", "holm" if adjust is None else adjust, ADJUSTMENTS)
        result = run_many(samples, groups, procedure_at, chosen.sizes[0], setup, method)
    elif adjust is not None:
        raise InputError("adjust", adjust, "has no effect on one sample")
    elif not tested:
        raise InputError("x", None, f"must hold at least 2 numbers, not {samples[0].n}")
    else:
        result = run_one(TestedSample(tested[0], procedure_at(tested[0].n), setup))
    procedure = result._problem.procedure
    inputs = procedure.inputs(
        alpha=level, density=chosen.density.name, sigma=chosen.sigma, mean=centre, resolution=step
    )
    if groups.shape:
        del inputs["n"]
    tolerance = _cached_tolerance if procedure.has_exact_law else sigma_tolerance
    mistaken = not scores and cautions.look_like_pvalues(tested, setup)
    return replace(
        result,
        warnings=(cautions.LIKE_PVALUES,) * mistaken + result.warnings,
        notes=(*_assumptions(columns, centre, known), *procedure.notes, *result.notes),
        inputs=inputs,
        sigma_tolerance=tolerance(procedure, level, setup.simulation.seed),
    )


def choose_test(
    test: object,
    density: object,
    known_mean: bool,
    sigma: object,
    z_scores: bool,
    **options: object,
) -> ChosenTest:
    """Only z-scores have a default scale."""
    if sigma is None and not z_scores:
        problem = (
            "is required: the scale is never estimated from the sample; if you do not know it, "
            "give `unknown` for a test of normality"
        )
        raise InputError("sigma", None, problem)
    return read_test(test, density, known_mean, 1 if sigma is None else sigma, **options)


def _read_length(name: str, value: object) -> Fraction | None:
    if value is None:
        return None
    number = numerals.read(name, value)
    if abs(number) > _LARGEST:
        raise InputError(name, value, f"must lie within ±{write(_LARGEST)}")
    return number


def _exact_mean(given: object, read: Fraction | None, sigma: Fraction, data: Columns) -> Fraction:
    """A float is read as the decimal that it prints, but a large one may be far from that."""
    if read is None or not isinstance(given, float | np.floating):
        return read or Fraction(0)
    binary = Fraction(*given.as_integer_ratio())
    if abs(binary - read) <= sigma / 10**6:
        return read
    if data.x.float_gap(float(read)):
        return binary
    problem = "is a float too large to fix the mean within σ; give it as an integer, or as text"
    raise InputError("mean", given, problem)


def _z_formula(columns: Columns, mean: Fraction | None) -> str | None:
    if columns.se is not None:
        return f"z = {'(estimate - mean)' if mean else 'estimate'} / standard error"
    return "z = Φ⁻¹(1 - p)" if columns.p_values else None


def _assumptions(columns: Columns, mean: Fraction | None, known: bool) -> Iterator[str]:
    if columns.counts is not None:
        yield (
            "Took the counts as frequencies of independent observations. If the values are the "
            "midpoints of classes, give their width as the resolution."
        )
    if columns.se is not None:
        yield (
            f"Tested {_z_formula(columns, mean)}. That assumes independent estimates and known "
            "standard errors, and that under the null each true effect is "
            + ("the mean" if mean else "0")
            + ("." if known else ", or the same multiple of its standard error.")
        )
    if columns.p_values:
        yield (
            "Tested z = Φ⁻¹(1 - p), so a small p is a large z. That assumes independent, "
            "continuous, one-sided p-values"
            + ("." if known else "; the null allows the z-scores a common shift.")
        )
