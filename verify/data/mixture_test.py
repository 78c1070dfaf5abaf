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
from bounds.parameters import documented
from bounds.progress import Progress
from verify.data.cautions import BREAKING, Caution, Kind, about_meaning
from verify.data.groups import column_name, paired, split
from verify.data.multiplicity import ADJUSTMENTS
from verify.data.options import DataTestOptions, assumptions, describe
from verify.data.results import MixtureTest, MixtureTests
from verify.data.samples import Columns, Sample, with_shared_step
from verify.data.verdicts import run_many, run_one
from verify.planning.sigma_tolerance import sigma_tolerance
from verify.procedures import ChosenTest, read_test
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
@documented(  # type: ignore[misc]
    x="array_like: The observations. Integers, `Decimal` and `Fraction` keep every digit.",
    sigma='number or "unknown": The density\'s scale, in the units of `x`, known from outside the '
    'sample. It is required, except for z-scores, where it is 1. "unknown" tests normality.',
    test='str or callable: "spacing" (the default), "variance", "ks", "hc", "lrt", "shapiro" (the '
    "default if σ is unknown), or your own `statistic(x, axis)`, which rejects at large values.",
    mean="number: The known mean, in the units of `x`, or of z for p-values; 0 by default. It "
    "implies `known_mean`.",
    resolution="number: The step to which the tested values were rounded. The spacing test takes "
    "it off each spacing, which keeps the level. With σ unknown it replaces the detected step.",
    counts="array_like: How often each value occurs.",
    se="array_like: Standard errors. The values are then estimates, whose z-scores are tested.",
    p_values="bool: Whether the values are one-sided p-values, whose z-scores are tested.",
    axis="int: Test each sample along this axis, as in scipy.stats.",
    by="array_like, or a list or frame of them: Test the group of each label, or combination of "
    "labels. Here, and in `counts` and `se`, pandas' objects are paired by their index.",
    adjust='str: For the number of samples: "holm" (the default), "bonferroni", "bh" or "by".',
    nan_policy='str: For missing values: "raise", "omit", or among many samples "propagate", '
    "which leaves theirs untested.",
    replicates="int: The null samples for a simulated p-value; 100,000, or fewer above n = 2,000.",
    seed="int: The seed of any simulation, and of the jitter for rounded data; 0 by default.",
)
def mixture_test(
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
    scores, known = p_values or se is not None, known_mean or mean is not None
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
    analysis = describe(chosen, columns, location)
    options = DataTestOptions(
        test=chosen,
        analysis=analysis,
        alpha=level,
        sigma=float(chosen.sigma),
        scale=float(scale) if analysis.uses_sigma else None,
        mean=location if se is None else Fraction(0),
        resolution=None if step is None else float(step),
        simulation=Simulation.read(replicates, seed, None, progress),
        replicates_given=replicates is not None,
    )
    if step is not None and analysis.uses_sigma and not chosen.kind.is_spacing:
        problem = "belongs to the spacing test, or to an unknown σ"
        raise InputError("resolution", resolution, problem)

    samples = with_shared_step([part.sample(options.scale, location) for part in groups.parts])
    if policy == "propagate":
        samples = [Sample(np.empty(0), missing=s.missing) if s.missing else s for s in samples]
    result: MixtureTest | MixtureTests
    if groups.shape:
        method = read_choice("adjust", "holm" if adjust is None else adjust, ADJUSTMENTS)
        result = run_many(samples, groups, options, method)
    elif adjust is not None:
        raise InputError("adjust", adjust, "has no effect on one sample")
    else:
        result = run_one(samples[0], options)

    largest = chosen.unchecked(int(np.where(np.isnan(result.pvalue), 0, result.n).max()))
    inputs = largest.inputs(
        alpha=level, density=chosen.density.name, sigma=chosen.sigma, mean=centre, resolution=step
    )
    if groups.shape:
        del inputs["n"]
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
    usable = [sample for sample in samples if sample.n >= 2]
    cautions = (
        *about_meaning(column_name(x), columns, usable, options, mean_given=bool(centre)),
        *result.cautions,
        *(Caution(Kind.UNUSED_OPTION, message) for message, applies in unused.items() if applies),
    )
    assumed = assumptions(result.analysis, columns, chosen, location)
    tolerance = sigma_tolerance if callable(test) else _cached_tolerance  # a function may change
    return replace(
        result,
        cautions=cautions,
        warnings=tuple(caution.message for caution in cautions),
        level_broken=_is_broken(result.pvalue, cautions),
        notes=(*assumed, *largest.notes, *result.notes),
        inputs=inputs,
        sigma_tolerance=tolerance(largest, level, options.simulation.seed),
    )


def choose_test(
    test: object, density: object, known_mean: bool, sigma: object, scores: bool, **options: object
) -> ChosenTest:
    """Only z-scores have a default scale."""
    if sigma is None and not scores:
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


def _is_broken(pvalue: Any, cautions: tuple[Caution, ...]) -> Any:
    """For one p-value, or for each of an array."""
    broken = np.zeros(np.shape(pvalue), bool)
    for caution in cautions:
        if caution.kind in BREAKING:
            broken.flat[list(caution.samples) or slice(None)] = True
    return broken & ~np.isnan(pvalue) if broken.ndim else bool(broken)
