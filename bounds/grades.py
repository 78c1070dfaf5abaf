"""What each kind of number promises, and the three answers to a yes-or-no question."""

from enum import StrEnum


class Word(StrEnum):
    """One of a few fixed words. It equals its own text, and shows as that."""

    def __repr__(self) -> str:
        return repr(self.value)


class Grade(Word):
    """The promise that comes with a result.

    certified: proved from exact inputs by interval arithmetic: balls, and for the whole spacing
        test also doubles rounded outward.
    digits: every printed digit is right.
    exact: deterministic, with an error estimate that covers the true error; not a proof.
    simulated: Monte Carlo, with replicates, a seed and a confidence interval.
    """

    CERTIFIED = "certified"
    DIGITS = "digits"
    EXACT = "exact"
    SIMULATED = "simulated"


class Scope(Word):
    """How far a statement about a number reaches. It decides how that number may be rounded."""

    POINT = "at this point"
    ONWARD = "from here on"
    UP_TO = "up to here"


class Verdict(Word):
    """Holds, fails, or undecided at the precision cap."""

    HOLDS = "holds"
    FAILS = "fails"
    UNDECIDED = "undecided"

    def __bool__(self) -> bool:
        # Any non-empty string is true, so `if verdict:` would otherwise accept "fails".
        return self is Verdict.HOLDS
