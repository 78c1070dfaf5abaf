"""Random variables, laws and probabilities, as terms of a claim.

A claim that mentions a random variable outside a probability or an expectation is made for every
outcome. An event is a relation between random variables. The sample size n and the even density
are the same throughout a proof, so no term carries them. `plain` and `tex` say how a term prints.
"""

from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from bounds.proofs.language.claims import Expr, assumes_only, le, ne
from bounds.proofs.language.functions import FOURTH_MOMENT, VARIANCE, Mean, Z

n = sp.Symbol("n", positive=True, integer=True)
alpha = sp.Symbol("α", positive=True)


class Varying(sp.Symbol):
    """A random variable, or a letter that runs over a set. No hypothesis can give it one value."""


class Bound(sp.Symbol):
    """The letter of an integral in a fact. It differs from a proof's own of the same name."""


class Law(sp.Symbol):
    """Any law of a sample of independent observations."""


X = Varying("X", real=True)
"""One observation."""
SAMPLE_VARIANCE = Varying("S²", real=True)
SPACING_TEST, VARIANCE_TEST = Varying("Ψ", real=True), Varying("ψ", real=True)
ANY_TEST = Varying("T", real=True)
ANY_RANK, ANY_POINT = Varying("j", real=True), Varying("ξ", real=True)
CALIBRATED_LEVEL, RANK_COUNT = sp.Symbol("α_n", real=True), sp.Symbol("|K_n|", real=True)
OUTCOME = Varying("the outcome")

RUNNING = frozenset({OUTCOME, ANY_TEST, ANY_RANK, ANY_POINT, Z})
"""A claim is made for all values of these at once."""
MODEL_LETTERS = RUNNING - {ANY_RANK} | {
    n, alpha, X, SAMPLE_VARIANCE, SPACING_TEST, VARIANCE_TEST, CALIBRATED_LEVEL, RANK_COUNT,
}  # fmt: skip
"""No other letter may be written like one of these."""


class _Term(sp.Function):
    is_real = True
    is_commutative = True
    is_number = False


class Null(sp.Basic):
    """The law of a sample from the even density, centred at 0."""

    plain = tex = "0"


class Mixture(sp.Basic):
    """The law of a sample from the mixture with the arguments ε, μ_1 and τ."""

    plain = tex = "f"


class Unnamed(sp.Basic):
    """Stands for the law where a random variable carries its own, as a `Count` does."""

    plain = tex = ""


NULL, OWN_LAW = Null(), Unnamed()


class _UnderLaw(_Term):
    """Its arguments are a law, and an event or a random variable."""

    @property
    def plain(self) -> str:
        return str(self.sign + ("" if self.args[0] == OWN_LAW else "_{0}") + "({1})")

    @property
    def tex(self) -> str:
        return rf"\mathrm{{{{{self.sign}}}}}_{{{{{{0}}}}}}\left({{1}}\right)"


class Prob(_UnderLaw):
    sign = "P"


class Expect(_UnderLaw):
    sign = "E"


class Variance(_UnderLaw):
    sign = "Var"


class Critical(_Term):
    """With arguments u and Y: the least x that Y exceeds with null probability at most u."""

    plain, tex = "q({0}; {1})", r"q\left({0};\, {1}\right)"


class Ordered(_Term):
    """The i-th smallest observation. An i that is no index is read as the nearest one."""

    plain, tex = "X_({0})", "X_{{({0})}}"


class Spacing(_Term):
    """The k-th largest observation less the k-th smallest."""

    plain, tex = "S_{0}", "S_{{{0}}}"


class Count(_Term):
    """A binomial random variable, with arguments n and p."""

    plain, tex = "Bin({0}, {1})", r"\mathrm{{Bin}}({0}, {1})"


class Excess(_Term):
    """The density of a law over the null's, less 1, at one observation."""

    plain = tex = "Y"


class RankBelow(_Term):
    """The largest power of two that is at most x."""

    is_positive = True
    plain, tex = "2^floor(log2({0}))", r"2^{{\left\lfloor \log_2\left({0}\right) \right\rfloor}}"


class Minimax(_Term):
    """With arguments β and M: the minimax separation of the mixtures whose shift is at most M."""

    plain, tex = "R({0}, {1})", r"R\left({0}, {1}\right)"


class _Proposition(Boolean):
    def __new__(cls, *args: Any) -> Any:
        return sp.Basic.__new__(cls, *args)


class IsRank(_Proposition):
    plain, tex = "{0} ∈ K_n", r"{0} \in \mathcal{{K}}_n"


class Whole(_Proposition):
    plain, tex = "{0} is whole", r"{0} \in \mathbb{{Z}}"


class Finite(_Proposition):
    """That a term has a real value. Of an expectation: that its variable is integrable."""

    plain, tex = "{0} is finite", r"{0} \text{{ is finite}}"


class SomeRank(_Proposition):
    """The event that its argument happens at some rank j."""

    plain, tex = "{0} for some j ∈ K_n", r"{0} \text{{ for some }} j \in \mathcal{{K}}_n"


MODEL_TERMS = (_Term, _Proposition, Null, Mixture, Unnamed)

HAS_LEVEL = le(Prob(NULL, ne(ANY_TEST, 0)), alpha)
"""That the test T has level α."""


def hidden_in(e: Expr) -> set[Expr]:
    """What a term depends on that none of its arguments shows."""
    if e in (ANY_RANK, ANY_POINT):
        return set()
    hidden = set()
    if isinstance(e, Varying | Ordered | Spacing | Count | Excess | SomeRank):
        hidden |= {OUTCOME, n}
    if e in (SPACING_TEST, VARIANCE_TEST, CALIBRATED_LEVEL) or isinstance(e, Minimax):
        hidden |= {n, alpha}
    if e == RANK_COUNT or isinstance(e, _UnderLaw | Critical | IsRank):
        hidden |= {n}
    return hidden


def bound_by(e: Expr) -> tuple[Expr, ...]:
    """The letters that run over a range inside a term, and so are no fixed numbers there."""
    if isinstance(e, _UnderLaw | Critical):
        return (OUTCOME,)
    if isinstance(e, SomeRank | Mean):
        return (Z if isinstance(e, Mean) else ANY_RANK,)
    if isinstance(e, sp.Integral):
        return tuple(letter for letter, *_ in e.args[1:])
    return (e.args[1],) if isinstance(e, sp.Limit) else ()


@lru_cache(maxsize=8192)
def depends_on(e: Expr) -> frozenset[Expr]:
    """The letters that `e` may change with, seen or not. A random variable gives the `OUTCOME`."""
    if e.is_Symbol:
        is_variable = isinstance(e, Varying) and e not in RUNNING
        return frozenset(hidden_in(e) | (set() if is_variable else {e}))
    inner = [depends_on(part) for part in e.args]
    if isinstance(e, _UnderLaw | Critical | SomeRank | Mean):  # these bind their last argument
        inner[-1] -= set(bound_by(e))
    return frozenset(hidden_in(e)).union(*inner)


def varies(e: Expr) -> bool:
    """Whether `e` changes with the outcome, or with a letter that runs over a set."""
    return not RUNNING.isdisjoint(depends_on(e))


def is_free_letter(e: Expr) -> bool:
    """Whether `e` is a letter to which the model gives no meaning, and sympy at most a sign."""
    plain = type(e) in (sp.Symbol, Law) and assumes_only(e, "", "real", "positive")
    return plain and e not in MODEL_LETTERS and e not in (VARIANCE, FOURTH_MOMENT)
