"""Membership in S̄(α,ρ,k) of (6.2), and in the union over ranks of Theorem 6.1.

The first condition of (6.2) rises with c and the second falls. Where they cross, both equal the
largest mass that one c can give them together, and the mixture is a member exactly for ρ below
it. At any c at all that mass lies between the two, so c may be found without rigour.
"""

import math
from dataclasses import dataclass, field, replace
from decimal import ROUND_FLOOR
from fractions import Fraction

from flint import arb, ctx

from bounds.arithmetic import Number, balls
from bounds.arithmetic.balls import BALLS, START_BITS, ball_digits, exact, precision, sign_verdict
from bounds.arithmetic.roots import find_root
from bounds.densities import Density
from bounds.errors import InputError
from bounds.formulas import definitions
from bounds.grades import Grade, Verdict
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, echo, read_n, read_probability, read_rank
from bounds.numerals import Numeral, write, write_exactly
from bounds.parameters import documented
from bounds.search.proved import UNDECIDED, signed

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
    """Which sets are meant: S̄(`level`, ρ, k) for each of `ranks`.

    The `target` is ρ itself, or else the rates from which Theorem 6.1 takes its ρ(k,n).
    """

    n: int
    level: Fraction
    ranks: tuple[int, ...]
    target: Fraction | Rates

    @classmethod
    def of_theorem(cls, n: int, rates: Rates, level: Fraction | None = None) -> "SetChoice":
        return cls(n, level or definitions.rank_level(n, rates.alpha), definitions.ranks(n), rates)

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
            mass = read_probability("rho", rho)
            return cls(size, read_probability("alpha", alpha), (read_rank(k, size),), mass)
        union = cls.of_theorem(size, Rates.read(alpha, beta, power))
        if k is None:
            return union
        if read_rank(k, size) not in union.ranks:
            raise InputError("k", k, "must be a power of two in Theorem 6.1; or give rho too")
        return replace(union, ranks=(read_rank(k, size),))

    def required(self, k: int) -> Number:
        """ρ at rank k."""
        if isinstance(self.target, Rates):
            return definitions.tail_mass_required(BALLS, *exact(self.n, k, self.target.beta))
        return BALLS.exact(self.target)

    def surplus(self, k: int, mass: arb) -> arb:
        """The standard deviations by which a tail's count exceeds k, less those of a tail of ρ."""
        found, needed = (
            (self.n * m - k) / BALLS.sqrt(self.n * m) for m in (mass, self.required(k))
        )
        return found - needed


@dataclass(frozen=True)
class Tails:
    """The two left sides of (6.2) at one rank, as functions of c, at the present precision."""

    density: Density
    eps: Number
    tau: Number
    threshold: arb

    @classmethod
    def at(cls, mixture: Mixture, n: int, k: int, level: Fraction) -> "Tails":
        size, rank, alpha = exact(n, k, level)
        threshold = definitions.spacing_threshold(BALLS, size, rank, alpha, mixture.density)
        eps, tau = exact(mixture.eps, mixture.shift)
        return cls(mixture.density, eps, tau, threshold)

    @property
    def empty(self) -> bool:
        """Whether t is infinite, which makes the set empty."""
        return bool(self.threshold == BALLS.inf)

    def masses(self, c: Number) -> tuple[arb, arb]:
        mixture = (BALLS, self.density, self.eps, self.tau)
        upper = definitions.upper_mass(*mixture, self.threshold, c)
        return upper, definitions.lower_mass(*mixture, c)

    def most(self) -> arb:
        """An upper bound on the mass that one c can give both."""
        return arb.max(*self.masses(self.threshold / 2))

    def _imbalance(self, c: arb) -> tuple[arb, arb]:
        upper, lower = self.masses(c)
        x = self.eps * self.tau - c
        rise, fall = (
            definitions.mixture_pdf(BALLS, self.density, self.eps, self.tau, point)
            for point in (x + self.threshold, x)
        )
        if upper > 0 and lower > 0:  # tails are nearly straight on a log scale
            return (upper / lower).log(), rise / upper + fall / lower
        return upper - lower, rise + fall

    def balance(self) -> tuple[arb, arb]:
        """The c at which the two sides meet, and an enclosure of their common value."""
        if not self.threshold.is_finite():
            return arb(0), arb.nan()
        half = self.threshold / 2
        c = find_root(self._imbalance, half - self.tau, half + self.tau, half)
        upper, lower = self.masses(c)
        return c, upper.union(lower)


@dataclass(frozen=True)
class Balance:
    """One set, decided at a precision of `bits`: its `tails` meet at `c`, where both have `mass`.

    The `score` has the sign of the verdict, and compares one rank with another.
    """

    tails: Tails
    c: arb
    mass: arb
    required: Number
    verdict: Verdict
    score: float
    bits: int

    @classmethod
    def find(
        cls, mixture: Mixture, sets: SetChoice, k: int, accuracy: int = 10, rival: float = -math.inf
    ) -> "Balance":
        """Raises the precision until the margin is known to `accuracy` bits.

        One evaluation shows of most ranks that they score below a `rival`. Such a rank is left
        undecided, with the lowest score of all.
        """
        start = START_BITS + sets.n.bit_length()  # enough to tell n from n + 1
        for bits in balls.precisions(start) if mixture.density.rigorous else [start]:
            with precision(bits):
                tails, required = Tails.at(mixture, sets.n, k, sets.level), sets.required(k)
                if tails.empty or (rival > -math.inf and sets.surplus(k, tails.most()) < rival):
                    verdict = Verdict.FAILS if tails.empty else Verdict.UNDECIDED
                    return cls(tails, arb(0), arb.nan(), required, verdict, -math.inf, bits)
                c, mass = tails.balance()
                verdict = sign_verdict(mass - required)
                surplus = float(sets.surplus(k, mass)) if mass > 0 else math.inf
                if (mass - required).rel_accuracy_bits() > accuracy:
                    break
        score = UNDECIDED if verdict is Verdict.UNDECIDED else signed(surplus, bool(verdict))
        return cls(tails, c, mass, required, verdict, score, bits)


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
    rank = None if k is None else sets.ranks[0]
    if isinstance(sets.target, Rates):
        inputs = echo(mixture, sets.target, n=sets.n, k=rank)
    else:
        inputs = echo(mixture, n=sets.n, k=rank, rho=sets.target, alpha=sets.level)
    return replace(decide_membership(mixture, sets), inputs=inputs)


def decide_membership(mixture: Mixture, sets: SetChoice) -> Membership:
    """The best rank has the verdict of the union, and its numbers are the ones given."""
    balances, rival = {}, -math.inf
    for k in reversed(sets.ranks):
        balances[k] = Balance.find(mixture, sets, k, accuracy=40, rival=rival)
        rival = min(max(rival, balances[k].score), 0)  # every rank that holds is wanted
    k = max(sets.ranks, key=lambda k: balances[k].score)
    best, grade, level = balances[k], mixture.density.best_grade, write_exactly(sets.level)
    if best.tails.empty:
        return Membership(Verdict.FAILS, grade, level, threshold="inf")
    with precision(best.bits):
        witness = _witness(best, mixture.sigma)
        if witness is None:
            return Membership(Verdict.UNDECIDED, grade, level, k=k)
        mass, required = _tell_apart(best.mass, best.required)
        return Membership(
            verdict=best.verdict,
            grade=grade,
            level=level,
            ranks=tuple(rank for rank in sets.ranks if balances[rank].verdict),
            k=k,
            witness=witness,
            margin=_digits(best.mass - best.required),
            mass=mass,
            required=required,
            threshold=_digits(best.tails.threshold * BALLS.exact(mixture.sigma)),
            best_power=_best_power(sets, k, best.mass),
        )


def meets_condition_on_n(n: int, level: Fraction) -> bool:
    """Theorem 6.1's other hypothesis."""
    return bool(balls.decide(lambda: n - definitions.least_n(BALLS, *exact(level)), strict=False))


def _digits(x: Number, most: int = _DIGITS) -> str | None:
    return next(filter(None, (ball_digits(x, count) for count in range(most, 0, -1))), None)


def _tell_apart(left: Number, right: Number) -> tuple[str | None, str | None]:
    """Both to as many digits as show that they differ, or else as are sure of both."""
    digits, sides = _DIGITS, (_digits(left), _digits(right))
    while all(sides) and arb(sides[0]).overlaps(arb(sides[1])) and digits < ctx.prec // 4:
        digits += max(2, digits // 4)
        finer = ball_digits(left, digits), ball_digits(right, digits)
        if all(finer):
            sides = finer
    return sides


def _witness(balance: Balance, sigma: Fraction) -> str | None:
    """A short decimal near c, in the user's units, that gives both conditions the verdict."""
    centre, digits = balls.to_fraction(balance.c) * sigma, _DIGITS
    while balance.verdict is not Verdict.UNDECIDED and digits < min(ctx.prec, 1900):
        text = write(centre, digits)
        masses = balance.tails.masses(BALLS.exact(Fraction(text) / sigma))
        if all(sign_verdict(mass - balance.required) is balance.verdict for mass in masses):
            return text
        digits += digits // 2
    return None


def _best_power(sets: SetChoice, k: int, mass: arb) -> str | None:
    """None unless Theorem 6.1 guarantees more than α."""
    if not (isinstance(sets.target, Rates) and meets_condition_on_n(sets.n, sets.level)):
        return None
    power = 1 - definitions.miss_bound(BALLS, sets.n, k, mass)
    if not (sets.n * mass > k and power > 0):
        return None
    best = write(balls.to_fraction(power.lower()), 4, ROUND_FLOOR)
    return best if Fraction(best) > sets.target.alpha else None
