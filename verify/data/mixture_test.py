"""Does this sample come from one shifted density?"""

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
from verify.data.analysis import assumptions, describe
from verify.data.cautions import BREAKING, Caution, Kind, about_meaning, check_digits
from verify.data.groups import split
from verify.data.labels import paired
from verify.data.many import run_many
from verify.data.multiplicity import ADJUSTMENTS
from verify.data.options import DataTestOptions, TestedSample
from verify.data.results import MixtureTest, MixtureTests
from verify.data.samples import Columns, Sample, with_shared_step
from verify.data.single import run_one
from verify.planning.sigma_tolerance import sigma_tolerance
from verify.procedures import ChosenTest, read_test
from verify.procedures.base import Procedure
from verify.procedures.own_statistic import Statistic
from verify.procedures.shapiro_wilk import ShapiroWilk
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
    """Test whether `x` is a sample from one density at a known scale, or is wider than that.

    A mixture of two shifted copies makes a sample wider, but so do heavy tails and too small a σ.

    Parameters
    ----------
    x : array_like
        The observations, as any real numbers. Integers, `Decimal` and `Fraction` keep every digit.
    sigma : number or "unknown"
        The density's scale, in the units of `x`, known from outside the sample. It is required,
        except for z-scores, where it is 1. "unknown" gives a test of normality.
    alpha : number, default 0.05
        The level.
    density : str or distribution, default "gaussian"
        The null's shape: a name such as "laplace" or "t:10", or a symmetric one of scipy.stats.
    test : str or callable, default "spacing", or "shapiro" if σ is unknown
        "spacing", "variance", "ks", "hc", "lrt", "shapiro", or a statistic that rejects if large.
    known_mean : bool, default False
        Whether the null's location is known, to be `mean`.
    mean : number, default 0
        The known location, in the units of `x`. Giving it implies `known_mean`.
    resolution : number, optional
        The step to which the tested values were rounded. The spacing test takes it off each
        spacing, which keeps the level. With σ unknown it replaces the step that is detected.
    hc_fraction : number, default 1
        The share of the p-values that Higher Criticism reads.
    counts : array_like, optional
        How often each value occurs.
    se : array_like, optional
        Standard errors. The values are then estimates, and their z-scores are tested.
    p_values : bool, default False
        Whether the values are one-sided p-values, whose z-scores are tested.
    axis : int, optional
        Test each sample along this axis, as in scipy.stats.
    by : array_like, or a list or frame of them, optional
        A label for each value: each group is tested. Several columns give a group for each
        combination. Here, and in `counts` and `se`, pandas' objects are paired by their labels.
    adjust : {"holm", "bonferroni", "bh", "by"}, default "holm"
        How the p-values of many samples are adjusted for their number.
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        Refuse missing values, leave them out, or leave their sample untested among many.
    replicates : int, default 100,000, or fewer where n is above 2,000
        The null samples for a simulated p-value.
    seed : int, default 0
        The seed of any simulation, and of the jitter for rounded data.
    progress : callable, optional
        Called with (done, total) as a simulation goes on.

    Returns
    -------
    MixtureTest, or MixtureTests with `axis` or `by`
        The decision and its p-value. Neither can be trusted where `level_broken` is set.

    Examples
    --------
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
    beside = paired(x, counts=counts, se=se, by=by)
    columns = Columns.read(x, beside["counts"], beside["se"], bool(p_values))
    policies = ("raise", "omit", "propagate")[: 2 if axis is None and by is None else 3]
    policy = read_choice("nan_policy", nan_policy, policies)
    groups = split(x, columns, axis, beside["by"], policy)
    location = _exact_mean(mean, centre, scale, columns)
    options = DataTestOptions(
        alpha=level,
        sigma=float(chosen.sigma),
        scale=float(scale),
        uses_sigma=chosen.known_sigma and chosen.kind is not ShapiroWilk,
        mean=location if se is None else Fraction(0),
        resolution=None if step is None else float(step),
        simulation=Simulation.read(replicates, seed, None, progress),
        replicates_given=replicates is not None,
    )
    if step is not None and options.uses_sigma and not chosen.kind.is_spacing:
        raise InputError(
            "resolution", resolution, "belongs to the spacing test, or to an unknown σ"
        )

    def procedure_at(n: int) -> Procedure:
        procedure = chosen.at(n)
        if procedure.has_exact_law and replicates is not None and not procedure.always_has_interval:
            problem = "has no effect: this test's p-value is exact"
            raise InputError("replicates", replicates, problem)
        return procedure

    unit = options.scale if options.uses_sigma else None
    samples = with_shared_step([part.sample(unit, location) for part in groups.parts])
    if policy == "propagate":
        samples = [Sample(np.empty(0), missing=s.missing) if s.missing else s for s in samples]
    usable = [sample for sample in samples if sample.n >= 2]
    analysis = describe(chosen, columns, options, centre)
    result: MixtureTest | MixtureTests
    if groups.shape:
        method = read_choice("adjust", "holm" if adjust is None else adjust, ADJUSTMENTS)
        result = run_many(samples, groups, procedure_at, chosen.sizes[0], options, analysis, method)
    elif adjust is not None:
        raise InputError("adjust", adjust, "has no effect on one sample")
    elif not usable:
        raise InputError("x", None, f"must hold at least 2 numbers, not {samples[0].n}")
    else:
        check_digits(usable[0], options, analysis.uses_mean)
        result = run_one(TestedSample(usable[0], procedure_at(usable[0].n), options), analysis)
    largest = chosen.unchecked(int(np.where(np.isnan(result.pvalue), 0, result.n).max()))
    inputs = largest.inputs(
        alpha=level, density=chosen.density.name, sigma=chosen.sigma, mean=centre, resolution=step
    )
    if groups.shape:
        del inputs["n"]
    name = x.name if isinstance(getattr(x, "name", None), str) else ""
    unused = {
        f"The σ that was given has no effect on the {largest.title}.": (
            sigma is not None and chosen.known_sigma and not largest.depends_on_sigma
        ),
        f"The known mean has no effect on the {largest.title}.": (
            known and not largest.uses_mean and not (centre and se is not None)
        ),
        "The seed has no effect on this p-value, which is not simulated.": (
            seed is not None and not result.replicates
        ),
        "The replicates that were given are too few for this α, so more were drawn.": (
            replicates is not None and (result.replicates or 0) > options.simulation.replicates
        ),
    }
    cautions = (
        *about_meaning(name, columns, usable, options, mean_given=bool(centre)),
        *result.cautions,
        *(Caution(Kind.UNUSED_OPTION, message) for message, applies in unused.items() if applies),
    )
    tolerance = _cached_tolerance if largest.has_exact_law else sigma_tolerance
    return replace(
        _with_cautions(result, cautions),
        notes=(
            *assumptions(result.analysis, columns, chosen, centre),
            *largest.notes,
            *result.notes,
        ),
        inputs=inputs,
        sigma_tolerance=tolerance(largest, level, options.simulation.seed),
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


def _with_cautions(result: Any, cautions: tuple[Caution, ...]) -> Any:
    broken = np.zeros(np.shape(result.n), bool)
    for caution in cautions:
        if caution.kind in BREAKING:
            broken.flat[list(caution.samples) or slice(None)] = True
    return replace(
        result,
        cautions=cautions,
        warnings=tuple(caution.message for caution in cautions),
        level_broken=broken & ~np.isnan(result.pvalue) if broken.ndim else bool(broken),
    )
