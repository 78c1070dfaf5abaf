"""A result and its proof: hypotheses, parts made of steps, and a conclusion."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import sympy as sp

from bounds.densities import Density
from bounds.grades import Word
from bounds.inputs import Mixture, Rates
from bounds.proofs.language.claims import Expr, Notation, Values, ge, gt, le, lt


class Method(Word):
    """How a step is checked.

    symbolic: sympy or z3 establishes it for all values in its ranges.
    certified: Arb establishes it over bounded ranges.
    sampled: it holds at a fixed set of points, which is no proof. No step is checked so.
    cited: it follows from a textbook theorem, a definition or another result of the paper.
    """

    SYMBOLIC = "symbolic"
    CERTIFIED = "certified"
    SAMPLED = "sampled"
    CITED = "cited"


@dataclass(frozen=True)
class Range:
    """`letter` lies between two ends, which may use the letters of earlier ranges.

    They are `low` and `high`, and belong to the range if `low_closed` and `high_closed` say so.
    A missing end is no bound, though a positive letter stays positive.
    """

    letter: Expr
    low: Expr = None
    high: Expr = None
    low_closed: bool = False
    high_closed: bool = False

    @property
    def floor(self) -> Expr:
        return sp.S.Zero if self.low is None and self.letter.is_positive else self.low

    @property
    def conditions(self) -> list[Expr]:
        ends = (
            (ge if self.low_closed else gt, self.low),
            (le if self.high_closed else lt, self.high),
        )
        return [relate(self.letter, end) for relate, end in ends if end is not None]

    def mapped(self, change: Callable[[Expr], Expr]) -> "Range":
        low, high = (None if end is None else change(end) for end in (self.low, self.high))
        return Range(self.letter, low, high, self.low_closed, self.high_closed)


@dataclass(frozen=True)
class Citation:
    """A request to use a fact or another result at some `terms`. The join looks up what it says.

    `source` is the id of the fact or the short name of the result, and `title` is for a sentence.
    """

    terms: tuple[Expr, ...]
    source: str
    title: str


@dataclass(frozen=True)
class Step:
    """A `claim`, and the `reason` that it is there. `draft.shown` and `.deduced` make steps.

    Unless it is `deduced`, the claim is made for all letters in the ranges `given` that meet
    `assuming`, and the checker proves it alone. A name that has a range here is then a free letter,
    which only makes the claim more general. `split` cuts the last range in two for the check.

    The rest is for the join. It puts in `each` set of values, and proves the ranges from the steps
    and hypotheses that the step `uses`, the definitions of the names in `unfold`, and the case
    `when` that it is made in. A `case` step has ranges that need not hold. Later steps get the
    claim, or what it `then` gives with the help of `cites`.

    `why` tells a reader how to prove the claim by hand, and `departure` how the step leaves the
    printed proof. `reported` is as in `Argument`.
    """

    reason: str
    claim: Expr
    given: tuple[Range, ...] = ()
    method: Method = Method.SYMBOLIC
    equation: str | None = None
    split: Expr = None
    departure: str | None = None
    errata: tuple[int, ...] = ()
    assuming: tuple[Expr, ...] = ()
    id: str = ""
    uses: tuple[str, ...] = ()
    unfold: tuple[Expr, ...] = ()
    cites: tuple[Citation, ...] = ()
    each: tuple[Values, ...] = ()
    when: Expr = None
    then: Expr = None
    deduced: bool = False
    case: bool = False
    routine: bool = False
    why: str | None = None
    reported: Mapping[str, Expr] = field(default_factory=dict)

    @property
    def conditions(self) -> list[Expr]:
        return [*(end for span in self.given for end in span.conditions), *self.assuming]


@dataclass(frozen=True)
class Hypothesis:
    id: str
    claim: Expr
    meaning: str


@dataclass(frozen=True)
class Part:
    """Steps with one `goal`."""

    title: str
    goal: str
    steps: tuple[Step, ...]

    def without(self, *ids: str) -> "Part":
        return replace(self, steps=tuple(step for step in self.steps if step.id not in ids))


@dataclass(frozen=True)
class Conclusion:
    """The formal `claim` of a result, the steps and hypotheses that it `uses`, and why in words."""

    claim: Expr
    uses: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """An instructive way to break a proof: `prove(result, drop=it.drop, alter=it.alter)`.

    `drop` has ids of steps and hypotheses, and `alter` definitions, each as "NAME=FACTOR". `shows`
    says what the break teaches, with its mathematics between dollar signs.
    """

    drop: tuple[str, ...] = ()
    alter: tuple[str, ...] = ()
    shows: str


@dataclass(frozen=True)
class Scenario:
    """The numbers to put into a proof. A lemma needs no `mixture`.

    `M` is in units of the whole `scale`: sigma, times any that the density has of its own.
    """

    n: int
    rates: Rates
    density: Density
    scale: Fraction
    mixture: Mixture | None = None
    M: Fraction | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Argument:
    """One result and its proof. `density` is None if any will do.

    The paragraphs of the `setting` introduce every letter that the statement and the idea use.
    `choose` gives the letters their values in a scenario, as `choice` describes. For the
    `stand_ins` it gives only a bound, which can refute nothing. `example` is a scenario that meets
    the hypotheses, for showing a broken proof in numbers. `reported` has further terms whose values
    a scenario gives, under keys that users' programs read.
    """

    name: str
    title: str
    section: str
    setting: tuple[str, ...] = ()
    statement: str
    idea: str
    hypotheses: tuple[Hypothesis, ...]
    notation: Notation
    parts: tuple[Part, ...]
    conclusion: Conclusion
    remarks: tuple[str, ...] = ()
    experiments: tuple[Experiment, ...] = ()
    notebook: str
    choose: Callable[[Scenario], Values]
    choice: str
    stand_ins: tuple[Expr, ...] = ()
    example: Mapping[str, Any]
    reported: Mapping[str, Expr] = field(default_factory=dict)
    density: Density | None = None
    needs_mixture: bool = True

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(step for part in self.parts for step in part.steps)

    @property
    def citations(self) -> Iterable[Citation]:
        return (cite for step in self.steps for cite in step.cites)

    @property
    def for_large_n(self) -> bool:
        return any(step.claim.has(sp.Limit) for step in self.steps)

    def applied(self, values: Values, case: int | None = None) -> "ResultCitation":
        """This result inside another proof, with `values` for some of its letters.

        Its hypotheses become conditions; `case` picks one side of any that offers two.
        """
        terms = tuple(map(sp.S, values.values()))
        return ResultCitation(terms, self.name, self.title, tuple(values), self, case)


@dataclass(frozen=True)
class ResultCitation(Citation):
    """Of a `result`, with the `terms` for its `letters`."""

    letters: tuple[Expr, ...]
    result: Argument
    case: int | None
