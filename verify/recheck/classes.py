"""Claims about a class of mixtures, at the n, ρ or power that was solved for."""

from dataclasses import replace
from fractions import Fraction

from bounds.arithmetic.balls import BALLS
from bounds.certificates.variance_class import certify_class
from bounds.densities import GAUSSIAN
from bounds.errors import InputError
from bounds.inputs import Rates
from bounds.inputs.mixture_class import MixtureClass
from bounds.numerals import read, write
from bounds.theorems import proposition_3_1, theorem_3_1, theorem_3_2
from bounds.theorems.dense_class import DenseClass
from bounds.theorems.hypotheses import AT_LEAST_THREE
from verify.recheck.plans import require_ceiling, require_too_few
from verify.recheck.saved import Claim, Part, is_float_of, require, require_proof
from verify.recheck.theorems import require_same, sizes, title


def answer(part: Part) -> Claim:
    """The floor, the variance test's certificate, or a result of section 3."""
    unknown, is_theorem = part.unknown, part.key not in ("floor", "proved")
    if unknown == "n" and is_theorem:
        yield from sizes(part)
        return
    solved_for = unknown.replace("beta", "power")
    if part[solved_for] is None:
        return
    n, rho, widest = part.n, part.number("rho"), part.mixture_class(rho=None)
    mixtures = replace(widest, rho=_unrounded(rho, widest.largest_rho))
    largest = part.owner["largest_rho"]
    if largest is not None and not is_float_of(read("largest_rho", largest), widest.largest_rho):
        raise InputError("largest_rho", largest, "is not M²/4")
    beta = 1 - part.number("power") if unknown == "beta" else part.number("beta")
    rates = Rates(part.number("alpha"), beta)

    if part.key in ("floor", "3.1"):
        test, by_n, by_rho, by_power = "no test", "below", "≤", "above"
    else:
        test = "the spacing test" if part.key == "3.2" else "the variance test"
        by_n, by_rho, by_power = "at", "≥", "at least"
    has = {
        "n": f"the power {by_n} n = {n:,}",
        "rho": f"the power at any ρ {by_rho} {write(rho, 17)}",
        "beta": f"power {by_power} {write(rates.power, 17)}",
    }
    by = f", by {title(part.key)}" if is_theorem else ""
    yield f"Against the whole class, {test} has {has[unknown]}{by}."

    evidence = {"floor": ("eps", "tau", "certificate"), "proved": ("certificate",)}
    part.has_only(solved_for, *evidence.get(part.key, ()))
    # The options of the spacing test bear on its own theorem alone.
    part.allow("test", *(() if part.key == "3.2" else ("k", "use_t")))
    require(rho > 0 and 0 < rates.alpha < 1 and 0 <= beta <= 1, "its numbers are out of range")
    by_key = {"floor": _require_floor, "proved": _require_proved}
    by_key.get(part.key, _require_theorem)(part, n, mixtures, rates)


def _unrounded(value: Fraction, limit: Fraction) -> Fraction:
    """A value that is the class's own limit was saved as the float nearest to it."""
    return limit if is_float_of(value, limit) else value


def _require_floor(part: Part, n: int, mixtures: MixtureClass, rates: Rates) -> None:
    member = part.mixture()
    member = replace(member, tau=_unrounded(member.tau, mixtures.M))
    require(member in mixtures, "the mixture that it names is not in the class")
    if part.unknown == "beta":
        require_ceiling(part, member, n, rates.power)
    else:
        require_too_few(part, member, n - 1 if part.unknown == "n" else n)


def _require_proved(part: Part, n: int, mixtures: MixtureClass, rates: Rates) -> None:
    if certificate := part.child("certificate"):
        require(certificate["n"] == n, "its certificate is for another n")
        rates = replace(rates, beta=min(rates.beta, 1 - certificate.number("power")))
    found = certify_class(n, mixtures, rates)
    require(found.verdict, f"only power {found.power} can be proved")
    if certificate:
        require_same(certificate, found, but=("threshold", "power"))
        enough = certificate.number("threshold") >= Fraction(found.threshold)
        require_proof(enough, f"the critical value is at most {found.threshold}")


def _require_theorem(part: Part, n: int, mixtures: MixtureClass, rates: Rates) -> None:
    dense, density = DenseClass.of(mixtures, Rates.read(rates.alpha, rates.beta)), mixtures.density
    if part.key == "P3.1":
        require(density.rigorous and density.fourth_moment(BALLS), "it is not for this density")
        conditions = [AT_LEAST_THREE, proposition_3_1.enough_for_variance(dense, density)]
    elif part.key == "3.2":
        conditions = [theorem_3_2.enough_in_the_tail(dense), theorem_3_2.enough_for_spacings(dense)]
    else:
        require(part.key == "3.1" and not mixtures.is_empty, "the class is empty")
        conditions = [theorem_3_1.below_lower_bound(dense)]
    require(part.key == "P3.1" or density == GAUSSIAN, "it is not for this density")
    for condition in conditions:
        require(condition.verdict(n), "a hypothesis is not met")
