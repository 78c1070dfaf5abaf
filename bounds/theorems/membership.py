"""Membership in S̄(α,ρ,k) of (6.2), and in the union over ranks of Theorem 6.1."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import ROUND_FLOOR
from fractions import Fraction

from flint import arb, ctx

from bounds import numerals
from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, ball_digits, exact, precision, sign_verdict, to_fraction
from bounds.errors import InputError
from bounds.formulas import definitions
from bounds.grades import Grade, Verdict
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, echo, read_n, read_probability, read_rank
from bounds.numerals import Numeral, write, write_exactly
from bounds.parameters import documented
from bounds.theorems.tail_mass import Tails, excess, meets_condition_on_n, working_precisions

_DIGITS = 6


@dataclass(frozen=True)
class Membership:
    """Whether a mixture is a member, and why. Numbers are decimal strings.

    `ranks` are those that work, and `k` is the best one, or the nearest miss. There both
    conditions of (6.2) can reach `mass` together, against the `required` ρ; `margin` is the
    difference, and `threshold` is t at `level`. The `witness` c meets both conditions if the
    verdict is holds, and neither if it is fails. `best_power` is the most that Theorem 6.1 can
    guarantee, rounded down. A field is None where t is infinite or nothing is guaranteed, as when
    the theorem's condition on n fails.
    """

    verdict: Verdict
    grade: Grade
    level: str
    ranks: tuple[int, ...] = ()
    k: int | None = None
    witness: str | None = None
    margin: str | None = None
    mass: str | None = None
    required: str | None = None
    threshold: str | None = None
    best_power: str | None = None
    inputs: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class SetChoice:
    """Which sets are meant: S̄(level, required(k), k) for each of `ranks`."""

    n: int
    level: Fraction
    ranks: tuple[int, ...]
    required: Callable[[int], Number]

    @classmethod
    def of_theorem(cls, n: int, rates: Rates, level: Fraction | None = None) -> "SetChoice":
        ranks = definitions.ranks(n)

        def required(k: int) -> Number:
            return definitions.tail_mass_required(BALLS, *exact(n, k, rates.beta))

        return cls(n, level or definitions.rank_level(n, rates.alpha), ranks, required)

    @classmethod
    def read(
        cls, n: object, k: object, rho: object, alpha: object, beta: object, power: object
    ) -> "SetChoice":
        size = read_n(n)
        if rho is not None:
            if k is None:
                raise InputError("k", None, "is required with rho")
            if beta is not None or power is not None:
                raise InputError("rho", rho, "replaces beta and power; give only one of them")
            mass = BALLS.exact(read_probability("rho", rho))
            return cls(
                size, read_probability("alpha", alpha), (read_rank(k, size),), lambda k: mass
            )
        union = cls.of_theorem(size, Rates.read(alpha, beta, power))
        if k is None:
            return union
        if read_rank(k, size) not in union.ranks:
            raise InputError("k", k, "must be a power of two in Theorem 6.1; or give rho too")
        return replace(union, ranks=(read_rank(k, size),))


@documented(
    k="int: One rank alone; by default, any of the test's.",
    rho="number: With `k`, the mass that both conditions must exceed; by default the "
    "theorem's ρ(k,n).",
)
def membership(
    *,
    n: Numeral,
    eps: Numeral,
    tau: Numeral,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    k: Numeral | None = None,
    rho: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
) -> Membership:
    """Decide whether a mixture lies in a set of (6.2).

    With `k` and `rho` the set is S̄(α,ρ,k). With neither it is the union in Theorem 6.1, of S̄(α/K,
    ρ(k,n), k) over k in K_n; with `k` alone, that one of its sets. α/K is at most α_n, so a member
    is also a member at the paper's level α_n.

    Returns
    -------
    Membership
        The verdict, with the best rank and a witness c.

    Examples
    --------
    >>> result = membership(n=2000, eps=0.25, tau=2)
    >>> result.verdict, result.ranks
    ('holds', (64, 128, 256))
    """
    sets = SetChoice.read(n, k, rho, alpha, beta, power)
    mixture = Mixture.read(eps, tau, density, sigma)
    result = decide_membership(mixture, sets)
    best = result.best_power if rho is None and meets_condition_on_n(sets.n, sets.level) else None
    useful = best and Fraction(best) > numerals.read("alpha", alpha)
    rank = None if k is None else sets.ranks[0]
    if rho is None:
        inputs = echo(mixture, Rates.read(alpha, beta, power), n=sets.n, k=rank)
    else:
        inputs = echo(mixture, n=sets.n, k=rank, rho=numerals.read("rho", rho), alpha=sets.level)
    return replace(result, best_power=best if useful else None, inputs=inputs)


def decide_membership(mixture: Mixture, sets: SetChoice) -> Membership:
    decided = [_decide_rank(mixture, sets, k) for k in sets.ranks]
    verdicts = {result.verdict for _, result in decided}
    verdict = next(it for it in (Verdict.HOLDS, Verdict.UNDECIDED, Verdict.FAILS) if it in verdicts)
    _, best = max((pair for pair in decided if pair[1].verdict is verdict), key=lambda it: it[0])
    return replace(best, ranks=tuple(k for _, result in decided for k in result.ranks))


def _decide_rank(mixture: Mixture, sets: SetChoice, k: int) -> tuple[float, Membership]:
    """One set, with a score for how good its rank is."""
    grade = mixture.density.best_grade
    result = Membership(Verdict.UNDECIDED, grade, write_exactly(sets.level), k=k)
    score = -float("inf")
    for bits in working_precisions(sets.n, mixture.density):
        with precision(bits):
            tails = Tails.at(mixture, sets.n, k, sets.level)
            if tails.empty:
                return score, replace(result, verdict=Verdict.FAILS, k=None, threshold="inf")
            c, mass = tails.balance()
            required = sets.required(k)
            if not (mass > required or mass < required):
                continue
            verdict = sign_verdict(mass - required)
            witness = _shorten(tails, c, mixture.sigma, required, verdict)
            if witness is None:
                continue
            score = float(excess(sets.n, k, mass)) if mass > 0 else score
            sides = _tell_apart(mass, required)
            result = replace(
                result,
                verdict=verdict,
                ranks=(k,) if verdict else (),
                witness=witness,
                margin=_digits(mass - required),
                mass=sides[0],
                required=sides[1],
                threshold=_digits(tails.threshold * BALLS.exact(mixture.sigma)),
                best_power=_best_power(sets.n, k, mass),
            )
            if (mass - required).rel_accuracy_bits() > 40:
                break
    return score, result


def _digits(x: Number, most: int = _DIGITS) -> str | None:
    return next(filter(None, (ball_digits(x, count) for count in range(most, 0, -1))), None)


def _tell_apart(left: Number, right: Number) -> tuple[str | None, str | None]:
    """Both to as many digits as show that they differ."""
    digits = _DIGITS
    while (sides := (_digits(left, digits), _digits(right, digits)))[0] and digits < ctx.prec // 4:
        if not sides[1] or not arb(sides[0]).overlaps(arb(sides[1])):
            break
        digits += max(2, digits // 4)
    return sides


def _shorten(
    tails: Tails, c: arb, sigma: Fraction, required: Number, verdict: Verdict
) -> str | None:
    """A short decimal near c, in the user's units, that gives both conditions the verdict."""
    centre, digits = to_fraction(c) * sigma, _DIGITS
    while digits < min(ctx.prec, 1900):
        text = write(centre, digits)
        masses = tails.masses(BALLS.exact(Fraction(text) / sigma))
        if all(sign_verdict(mass - required) is verdict for mass in masses):
            return text
        digits += digits // 2
    return None


def _best_power(n: int, k: int, mass: arb) -> str | None:
    power = 1 - definitions.miss_bound(BALLS, n, k, mass)
    if not (n * mass > k and power > 0):
        return None
    return write(to_fraction(power.lower()), 4, ROUND_FLOOR)
