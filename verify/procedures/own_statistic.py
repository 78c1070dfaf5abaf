"""A test on the user's own statistic, calibrated by simulation."""

from collections.abc import Callable
from dataclasses import dataclass, field
from inspect import signature
from typing import Any, TypeAlias

import numpy as np

from bounds.errors import InputError, quoted
from bounds.inputs import Mixture
from verify.law import Array, Law
from verify.procedures.base import Procedure

Statistic: TypeAlias = Callable[..., Any]
"""`statistic(x, axis)` of many samples, or `statistic(x)` of one."""

_TRIAL_SAMPLES = 24
_TRIAL_VALUES = 10**6
_TOLERANCE = 1e-4
"""For a change that should leave the statistic alone, as a share of its spread under the null."""


def _takes_axis(statistic: Statistic) -> bool:
    try:
        return "axis" in signature(statistic).parameters
    except (TypeError, ValueError):  # some built-in functions have no signature
        return False


def _large_rejects(result: Any) -> Any:
    """A result of scipy.stats is ranked by its p-value."""
    return np.negative(result.pvalue) if hasattr(result, "pvalue") else result


@dataclass(frozen=True)
class OwnStatistic(Procedure):
    """The `statistic` gets each sample in increasing order and in units of σ."""

    statistic: Statistic = field(kw_only=True)

    name, title, needs_sigma = "statistic", "test on your statistic", False
    n_range = (2, 10**7)  # whole samples are held in memory, even to check the statistic

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", quoted(getattr(self.statistic, "__name__", "statistic")))

    def _refuse(self, problem: str) -> InputError:
        return InputError("test", self.name, problem)

    def statistics(self, samples: Array) -> Array:
        ordered = np.sort(samples, axis=1)
        if _takes_axis(self.statistic):
            found = _large_rejects(self.statistic(ordered, axis=-1))
        else:
            found = [_large_rejects(self.statistic(sample)) for sample in ordered]
        try:
            values = np.asarray(found)
        except ValueError:  # ragged
            values = np.asarray(None)
        if values.shape != (len(samples),) or values.dtype.kind not in "biuf":
            given = f"{len(samples)} samples gave {values.dtype.name} of shape {values.shape}"
            raise self._refuse(f"must return one real number for each sample, but {given}")
        if not np.isfinite(values).all():
            raise self._refuse(f"must return finite numbers, but did not at n = {self.n}")
        return values.astype(float)[None, :]

    def _trial_samples(self, law: Law) -> Array:
        count = max(3, min(_TRIAL_SAMPLES, _TRIAL_VALUES // self.n))
        return law.sample(np.random.default_rng(0), (count, self.n))

    def _changes(self, *changes: Callable[[Array], Array]) -> bool:
        """Whether any of these changes to some null samples moves their statistics."""
        samples = self._trial_samples(Law(self.density))
        values = self.statistics(samples)[0]
        allowed = _TOLERANCE * np.ptp(values) + 1e-9 * np.abs(values).max() + 1e-12
        others = (self.statistics(change(samples))[0] for change in changes)
        return any(np.abs(found - values[: len(found)]).max() > allowed for found in others)

    @property
    def depends_on_sigma(self) -> bool:
        return self._changes(lambda x: x * 2.7, lambda x: x / 41.3)

    def check(self) -> None:
        """One null is simulated, so the statistic must have the same law under all of them."""
        super().check()
        if self._changes(lambda x: x[:2]):
            raise self._refuse("must depend on its own sample alone: does it keep to `axis`?")
        if not self.known_mean and self._changes(lambda x: x + 2.7, lambda x: x - 41.3):
            problem = "changes when the sample is shifted, so its level would depend on the mean"
            raise self._refuse(f"{problem}; centre the sample, or give known_mean")
        if not self.known_sigma and self.depends_on_sigma:
            problem = "changes when the sample is scaled, so its level would depend on σ"
            raise self._refuse(f"{problem}; divide by the sample's spread, or give sigma")

    def law(self, mixture: Mixture) -> Law:
        """It may tell a mixture from its mirror image."""
        return Law.of(mixture, one_sided=True)

    @property
    def assumptions(self) -> str:
        if self.known_sigma:
            return super().assumptions
        return "density and mean" if self.known_mean else "density, any σ"

    @property
    def finding(self) -> str:
        if self.known_sigma:
            return super().finding
        return f"do not fit this density at {'this mean and ' if self.known_mean else ''}any σ"

    @property
    def notes(self) -> tuple[str, ...]:
        null, mixed = (
            np.median(self.statistics(self._trial_samples(Law(self.density, 0.2, tau))))
            for tau in (0.0, 6.0)
        )
        if mixed >= null:
            return ()
        return (
            "Large values of your statistic reject, but it falls under a plain mixture (ε = 0.2, "
            "τ = 6 σ). If it is a p-value, or small values should reject, negate it.",
        )
