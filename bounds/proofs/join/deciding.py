"""Asking z3 whether each link of a proof holds.

z3 is given arithmetic, the signs of roots and logarithms, and that equal arguments give equal
values. Otherwise probabilities, tails, logarithms and roots are unknown real numbers to it, and so
is a name unless the step reads its definition. Whatever else a proof needs to know of them must be
one of its steps.

It is not told that a root squares to its argument. With that, a goal that does not follow can send
it into arithmetic on algebraic numbers, which its resource limit does not count.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise, permutations

import sympy as sp

from bounds.arithmetic.symbols import Q, Qinv
from bounds.densities import GAUSSIAN, LAPLACE
from bounds.grades import Verdict
from bounds.proofs.checker import solver
from bounds.proofs.checker.enclosure import opposite, worst
from bounds.proofs.checker.examination import REAL_MOMENTS
from bounds.proofs.join.existence import conditions_for, terms_of
from bounds.proofs.join.links import OWN_CLAIM, Goal, Link, links_of
from bounds.proofs.language.argument import Argument
from bounds.proofs.language.claims import Expr, Notation, both, eq, ge, gt, implies, put, relations
from bounds.proofs.language.facts import between
from bounds.proofs.language.functions import FOURTH_MOMENT, Tail, TailInverse
from bounds.proofs.language.probability import Finite, IsRank, Prob, bound_by

EFFORT = 160_000
"""z3's resource units for one goal. A goal that needs more should be two steps."""

_FUNCTIONS = (Tail, TailInverse, Q, Qinv, sp.log, sp.exp, IsRank)


@dataclass(frozen=True)
class Gap:
    """A `goal` of a link that does not follow. If it fails, z3's `model` has values that meet the
    `premises` and not the goal; if it is undecided, z3 found neither a proof nor a model."""

    link: Link
    goal: Goal
    verdict: Verdict
    premises: tuple[Expr, ...]
    model: Mapping[Expr, Fraction]


def find_gaps(argument: Argument, dropped: Collection[str] = ()) -> Iterator[Gap]:
    """The first gap of each link that has one. Later links still take that step as proved."""
    for link, known in links_in_turn(argument, dropped):
        used = tuple(known[id] for id in link.uses if id in known)
        # What was dropped may not be missed: the rest of the proof could stand in for it.
        spare = tuple(known.values()) if len(used) < len(link.uses) else ()
        if gap := gap_in(link, used, spare):
            yield gap


def links_in_turn(
    argument: Argument, dropped: Collection[str] = ()
) -> Iterator[tuple[Link, dict[str, Expr]]]:
    """Each link, with goals added for its terms to have values, and the claims before it by id."""
    notation, links = argument.notation, links_of(argument)
    known = {it.id: it.claim for it in argument.hypotheses if it.id not in dropped}
    moments = frozenset([FOURTH_MOMENT] if argument.density in (GAUSSIAN, LAPLACE) else [])
    # For each claim, the case that it is made in, and the terms that have a value by then.
    valued = {id: (None, terms_of(claim, notation)) for id, claim in known.items()}
    for link in (link for link in links if link.id not in dropped):
        sources = map(valued.__getitem__, link.uses if known.keys() >= {*link.uses} else known)
        here = moments.union(*(terms for case, terms in sources if case in (None, link.when)))
        goals = (it for goal in link.goals for it in _with_values(goal, notation, here))
        yield replace(link, goals=tuple(dict.fromkeys(goals))), dict(known)
        known[link.id] = link.gives
        valued[link.id] = (link.when, here | terms_of(link.claim, notation))


@lru_cache(maxsize=8192)
def _with_values(goal: Goal, notation: Notation, valued: frozenset[Expr]) -> list[Goal]:
    """What its terms need to have values, and then the goal, in which `Finite` asks no more."""
    valued = valued.union(*(terms_of(fact, notation) for fact in goal.facts))
    role = f"what a term of {goal.role} needs to have a value"
    needs = conditions_for(goal.claim, notation, valued)
    goals = [replace(goal, claim=condition, role=role) for condition in needs]
    rest = put(goal.claim, {Finite: lambda term: sp.true})
    return goals if rest is sp.true else [*goals, replace(goal, claim=rest)]


def gap_in(link: Link, used: Sequence[Expr], spare: Sequence[Expr] = ()) -> Gap | None:
    """The first goal that does not follow from the `used` claims.

    A condition may follow from the `spare` ones instead. A step's own claim may not, for z3 could
    prove the dropped step again on the way.
    """
    own = (*(() if link.when is None else (link.when,)), *link.definitions)
    given = (*used, *own)
    goals = [goal for goal in link.goals if not _is_stated(goal.claim, (*given, *goal.premises))]
    # Starting z3 costs more than most goals do, so all of them are first tried at once.
    together = both(*(implies(both(*goal.premises), goal.claim) for goal in goals))
    if len(goals) > 1 and not spare and ask(given, together, link.definitions).verdict:
        return None
    for goal in goals:
        premises = (*given, *goal.premises)
        answer = ask(premises, goal.claim, link.definitions)
        if answer.verdict:
            continue
        may_borrow = spare and goal.role != OWN_CLAIM
        if not (may_borrow and ask((*spare, *own, *goal.premises), goal.claim, ()).verdict):
            return Gap(link, goal, answer.verdict, premises, answer.values)
    return None


def consistency(argument: Argument, dropped: Collection[str] = ()) -> Verdict:
    """Whether all that the links drew on can be true at once, in each case that a step is made in.

    If so, no goal followed from a contradiction. The hypotheses are also tried alone, against what
    the checker knows of functions, the range of a probability, and the order of the moments.
    """
    links = [link for link in links_of(argument) if link.id not in dropped]
    hypotheses = [it.claim for it in argument.hypotheses if it.id not in dropped]
    chances = [end for e in both(*hypotheses).atoms(Prob, Tail) for end in between(0, e, 1)]
    alone = (*hypotheses, *chances, REAL_MOMENTS)
    if solver.implies(alone, sp.false, solver.Lemmas.TANGENTS, solver.QUICK).verdict:
        return Verdict.FAILS
    definitions = tuple(dict.fromkeys(e for link in links for e in link.definitions))
    drawn_on = (
        implies(link.when, e) for link in links for goal in link.goals for e in goal.premises
    )
    premises = (*hypotheses, *definitions, *dict.fromkeys(drawn_on), *(it.gives for it in links))
    cases = dict.fromkeys(link.when for link in links if link.when is not None) or [sp.true]
    answers = (ask((*premises, case), sp.false, definitions, solver.FULL) for case in cases)
    return worst(opposite(answer.verdict) for answer in answers)


def _is_stated(claim: Expr, premises: Sequence[Expr]) -> bool:
    return any(claim in relations(premise) for premise in premises)


@lru_cache(maxsize=4096)
def ask(
    premises: tuple[Expr, ...], goal: Expr, definitions: tuple[Expr, ...], effort: int = EFFORT
) -> solver.Answer:
    """Whether the goal follows. `definitions` are the premises that may make two terms equal."""
    claims = both(*premises, goal)
    evident = (*_signs(claims), *_equal_values(claims, definitions))
    return solver.implies((*premises, *evident), goal, solver.Lemmas.NONE, effort)


def _signs(claims: Expr) -> Iterator[Expr]:
    """That a positive number has a positive square root, and one above 1 a positive logarithm."""
    for term in dict.fromkeys(_subterms(claims)):
        if term.is_Pow and term.exp.is_Rational and term.exp.q == 2:
            root = sp.Pow(term.base, sp.S.Half, evaluate=False)
            yield implies(None if term.base.is_positive else gt(term.base, 0), gt(root, 0))
        elif isinstance(term, sp.log):
            yield from (implies(above(term.args[0], 1), above(term, 0)) for above in (gt, ge))


def _equal_values(claims: Expr, definitions: Sequence[Expr]) -> Iterator[Expr]:
    """That f(x) = f(y) if x = y, for the pairs in which algebra suggests that x is y."""
    meanings = {definition.lhs: definition.rhs for definition in definitions}
    by_function = defaultdict(list)
    for term in dict.fromkeys(e for e in _subterms(claims) if isinstance(e, _FUNCTIONS)):
        by_function[term.func].append(term)
    for first, second in permutations(by_function.pop(IsRank, ()), 2):
        yield implies(both(eq(first.args[0], second.args[0]), first), second)
    for terms in by_function.values():
        alike = defaultdict(list)
        for term in terms if len(terms) > 1 else ():
            argument = term.args[0]
            while not argument.free_symbols.isdisjoint(meanings):
                argument = put(argument, meanings)
            alike[_expanded(argument)].append(term)
        for first, second in (pair for group in alike.values() for pair in pairwise(group)):
            yield implies(eq(first.args[0], second.args[0]), eq(first, second))


@lru_cache(maxsize=4096)
def _expanded(e: Expr) -> Expr:
    return sp.expand(e, power_exp=False, power_base=False, log=False)


def _subterms(e: Expr) -> Iterator[Expr]:
    yield e
    if not bound_by(e):
        for part in e.args:
            yield from _subterms(part)
