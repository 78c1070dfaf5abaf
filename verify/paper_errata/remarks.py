"""The gaps in the printed proofs, and where they give something away."""

from fractions import Fraction
from itertools import product
from math import prod
from statistics import variance as sample_variance

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, precision
from bounds.formulas import definitions as formulas
from bounds.grades import Grade
from bounds.numerals import write_count
from bounds.proofs.checker.binomial import at_least
from verify.paper_errata.evidence import ALPHA, BETA, BITS, Remark, level_at, number, shown


def _log_term(n: int) -> Number:
    return formulas.least_rank(BALLS, level_at(n)) / 2


@precision(BITS)
def slow_condition(n: int = 10**100) -> Remark:
    constant = 2 / BETA + BALLS.sqrt(2 / BETA)
    needed = (constant / (2 / BALLS.sqrt(BALLS.pi) - 1)) ** 2 / 2
    reached = _log_term(n)
    return Remark(
        where="Section 6.6, (6.15)",
        remark="The sufficient condition given is met in the end, but at no practical n. For a "
        "given n, check (6.14) and (6.15) themselves.",
        evidence=f"It needs $log(4/α_n)$ above {shown(needed)}. At n = {write_count(n)} that "
        f"logarithm is at most {shown(reached)}.",
        confirmed=reached < needed,
        grade=Grade.CERTIFIED,
    )


@precision(BITS)
def growing_constant(small: int = 10**6, large: int = 10**100) -> Remark:
    def constant(n: int) -> Number:
        size, k = number(n), number(formulas.ranks(n)[-1])
        level = level_at(n)
        required = formulas.tail_mass_required(BALLS, size, k, BETA)
        return (required - formulas.null_tail_mass(BALLS, size, k, level)) * n / BALLS.sqrt(k)

    first, second = constant(small), constant(large)
    return Remark(
        where="Section 6.7, (6.22)",
        remark="The factor written as a constant grows like $√(log log n)$. Also k must be rounded "
        "to a power of two, and Δ must stay below 1. None of this moves the boundary.",
        evidence=f"At level $α/K$ and the last rank it is {shown(first)} at n = "
        f"{write_count(small)}, and {shown(second)} at n = {write_count(large)}.",
        confirmed=first < second,
        grade=Grade.CERTIFIED,
    )


@precision(BITS)
def earlier_size(n: int = 48) -> Remark:
    level = ALPHA * BALLS.log(number(2)) / BALLS.log(number(n) / 2)
    printed, repaired = formulas.least_n(BALLS, level), 8 * _log_term(n)
    return Remark(
        where="Section 6.1",
        remark="The condition said to hold from n = 49 holds at 48.",
        evidence=f"At n = {n} the printed condition asks for {shown(printed)}, and the one with K "
        f"for {shown(repaired)}.",
        confirmed=n >= printed and n >= repaired,
        grade=Grade.CERTIFIED,
    )


@precision(BITS)
def smaller_constant(M: str = "1") -> Remark:
    bound = number(M)
    smaller = BALLS.sqrt(number("1/2") + bound**2 / 6 * BALLS.exp(bound**2 / 4))
    printed = formulas.chi_square_constant(BALLS, bound)
    return Remark(
        where="Theorem 3.1",
        remark="In $C(M)²$, the factor $2M²/3$ can be $M²/6$.",
        evidence=f"Our proof of Theorem 3.1 shows it in general. At M = {M} the constant falls "
        f"from {shown(printed)} to {shown(smaller)}.",
        confirmed=smaller < printed,
        grade=Grade.CERTIFIED,
    )


@precision(BITS)
def wilks_equality(n: int = 5, p: str = "1/3") -> Remark:
    chance = Fraction(p)
    outcomes = [
        (prod(chance if x else 1 - chance for x in sample), sample_variance(map(Fraction, sample)))
        for sample in product((0, 1), repeat=n)
    ]
    mean, square = (sum(weight * value**power for weight, value in outcomes) for power in (1, 2))
    v = chance * (1 - chance)
    formula = (v * (1 - 3 * v) - v**2 * (n - 3) / (n - 1)) / n
    return Remark(
        where="Section 6.5",
        remark="(6.13) is an equality.",
        evidence=f"For {n} tosses of a coin of weight {p}, listing every outcome gives "
        f"{square - mean**2}, and the formula gives {formula}.",
        confirmed=square - mean**2 == formula,
        grade=Grade.CERTIFIED,
    )


@precision(BITS)
def one_sided_bernstein(n: int = 1000, k: int = 64) -> Remark:
    tail = formulas.null_tail_mass(BALLS, number(n), number(k), 4 * ALPHA)
    chance = at_least(n, tail, k)
    return Remark(
        where="Lemma A.1",
        remark="Each bound is one-sided, so Bernstein's inequality needs no factor 2.",
        evidence=f"At n = {write_count(n)} and k = {k}, with $log(1/α)$ in place of $log(2/α)$, "
        f"the true probability is {shown(chance)}, against α = {shown(ALPHA)}. This is one case "
        "only.",
        confirmed=chance < ALPHA,
        grade=Grade.CERTIFIED,
    )


def gaps() -> tuple[Remark, ...]:
    return (
        Remark(
            where="Section 6.6",
            remark="It uses that $log(4/α_n)$ tends to infinity, which is not proved. Our proof "
            "runs at level $α/K$, for which that is clear.",
        ),
        Remark(
            where="Section 6.6",
            remark="It applies Lemma A.2 at Δ = 1, outside its statement. The lemma's proof covers "
            "that case.",
        ),
        slow_condition(),
        growing_constant(),
        Remark(
            where="Corollary 3.1",
            remark="Theorem 3.1 speaks of the worst mixture of a class. That one given mixture "
            "cannot be detected follows from the $χ²$ bound in its proof.",
        ),
    )


def slack() -> tuple[Remark, ...]:
    return (
        earlier_size(),
        smaller_constant(),
        wilks_equality(),
        one_sided_bernstein(),
        Remark(
            where="Section 6.2",
            remark="The inequality called Markov's is the form known as Chebyshev's.",
        ),
    )
