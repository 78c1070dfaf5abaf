"""The free parameters of a floor, saved with it. A checker verifies them, and trusts none."""

from dataclasses import dataclass, replace

from bounds.certificates.floor.minorant import Minorant
from bounds.certificates.floor.pair import Pair
from bounds.inputs import Mixture
from bounds.numerals import write


@dataclass(frozen=True)
class FloorCertificate:
    """What lets a checker prove a floor with no search. docs/floor.md has the three bounds.

    The `bound` is "counting", "renyi" or "fourier". The last two compare the mixture with the null
    at `location`, in the data's units from the first component, and of `scale` times σ. Rényi's
    has its `order` z. Fourier's has its `threshold` s, `period` T and number of `terms`.
    """

    bound: str
    location: str = "0"
    scale: str = "1"
    order: str | None = None
    threshold: str | None = None
    period: int | None = None
    terms: int | None = None

    @classmethod
    def of_minorant(cls, minorant: Minorant, threshold: float) -> "FloorCertificate":
        return cls("fourier", threshold=f"{threshold:.12g}", **vars(minorant))

    def with_null(self, pair: Pair, mixture: Mixture, n: int) -> "FloorCertificate":
        """To more digits than n observations could resolve."""
        digits, location = 12 + len(str(n)) // 2, pair.location_for(mixture) * mixture.sigma
        return replace(self, location=write(location, digits), scale=write(pair.scale, digits))
