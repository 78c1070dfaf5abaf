"""What one answer finds: a size, a value of another unknown, or either for a class."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from bounds.brief import brief
from bounds.certificates.floor.sizes import FloorCertificate
from bounds.certificates.one_rank import Certificate
from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.grades import Grade
from bounds.inputs import Mixture
from bounds.theorems.findings import Size
from verify.simulation.monte_carlo import CONFIDENCE


@dataclass(frozen=True)
class FloorSize(Size):
    """No test has the power on fewer than `n`. The `certificate` spares a checker the search."""

    certificate: FloorCertificate | None = None


@dataclass(frozen=True)
class ExactSize(Size):
    """With the `power` at `n` and its `error`.

    Where that error cannot separate neighbouring sizes, the true first one lies in `n_range`, and
    `n` is its safe end. If a sawtooth in power could not be cleared, `n_stable` is None and
    `n_checked` has the ends of a range in which every size works; larger ones may not.
    """

    n_range: tuple[int, int] | None = None
    power: float | None = None
    error: float | None = None
    n_checked: tuple[int, int] | None = None
    _fails_up_to: int | None = field(default=None, repr=False)

    @property
    def n_planned(self) -> int | None:
        return self.n_checked[0] if self.n_checked else super().n_planned


@dataclass(frozen=True)
class SimulatedSize(Size):
    """`n` estimates the least size, which lies in `n_range` with probability `confidence` or more.

    The range's upper end is shown to have the power, so it is the one to plan with. That was shown
    on `replicates` samples, and of that size alone. `n_stable` is None.
    """

    n_range: tuple[int, int] | None = None
    confidence: float = CONFIDENCE
    replicates: int | None = None
    seed: int | None = None

    @property
    def n_planned(self) -> int | None:
        return self.n_range[1] if self.n_range else None


@brief("n", "grade", "reason")
@dataclass(frozen=True)
class ProvedSize(Size):
    """An `n` with a `certificate`. It speaks of that n alone, so `n_stable` is None."""

    certificate: Certificate | SharpCertificate | None = None


@dataclass(frozen=True)
class Least:
    """An answer's `value` of an unknown other than n, or the `reason` that there is none.

    `first_working` is the least value that the answer leaves possible, which may be infinity. A
    simulated answer has an `interval`, each end of which was checked on `replicates` samples. For a
    class, `member` is the mixture that decides it.
    """

    grade: Grade
    value: Fraction | None = None
    reason: str | None = None
    covers_range: bool = False
    certificate: Any = None
    first_working: Fraction | float | None = None
    interval: tuple[Fraction, Fraction] | None = None
    replicates: int | None = None
    member: Mixture | None = None


@brief("eps", "tau", "grade", "reason", "covers_range")
@dataclass(frozen=True)
class DetectableEffect:
    """One answer's `eps` and `tau`. The one solved for is None, with a `reason`, if there is none.

    The floor and a proved answer have a `certificate`.
    If `covers_range`, it is proved that the answer extends to every larger value, or for
    "impossible" to every smaller one. Otherwise the `grade` is of this one value.
    """

    grade: Grade
    eps: float | None = None
    tau: float | None = None
    reason: str | None = None
    certificate: Certificate | SharpCertificate | FloorCertificate | None = None
    covers_range: bool = False


@dataclass(frozen=True)
class SimulatedEffect(DetectableEffect):
    """The least value lies in `tau_range` or `eps_range` with probability `confidence` or more.

    The range's upper end is shown to have the power.
    """

    tau_range: tuple[float, float] | None = None
    eps_range: tuple[float, float] | None = None
    confidence: float = CONFIDENCE
    replicates: int | None = None
    seed: int | None = None


@brief("n", "n_stable", "rho", "power", "eps", "tau", "grade", "reason")
@dataclass(frozen=True)
class ClassAnswer(Size):
    """One answer about a class: whichever of `n`, `rho` and `power` was solved for, or a `reason`.

    `eps` and `tau` are those of the member that decides it, and an exact `power` lies within
    `error`. A proved answer has a `certificate` for the whole class, and holds at that n alone.
    """

    rho: float | None = None
    power: float | None = None
    error: float | None = None
    eps: float | None = None
    tau: float | None = None
    certificate: Any = None


def answer_at(member: Mixture | None, grade: Grade, **fields: Any) -> ClassAnswer:
    """With the ε and τ of the `member` that decides it."""
    if member:
        fields |= {"eps": float(member.eps), "tau": float(member.tau)}
    return ClassAnswer(grade, **fields)
