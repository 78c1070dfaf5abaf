"""What `prove` returns. Prose has its mathematics between dollar signs."""

from dataclasses import dataclass

from bounds.brief import brief
from bounds.grades import Grade, Verdict
from bounds.proofs.language.argument import Experiment, Method, Range
from bounds.proofs.language.claims import Expr


@dataclass(frozen=True)
class Comparison:
    """A `statement` in numbers: its `left` side, the sign of its `relation`, and its `right` side.

    A side is None if it has no value here, or none within reach. For a limit, `left` is the
    value at this n. `verdict` is for an inequality with two values, and `difference` for one
    whose sides look alike but are not.
    """

    statement: str
    left: str | None
    relation: str
    right: str | None
    verdict: Verdict | None = None
    difference: str | None = None


@dataclass(frozen=True)
class StepNumbers:
    """The step's own letters `at` their values, and its `sides` or an `unmet` condition.

    `then` has what the step goes on to give. In a result about large n, that may not be true yet.
    """

    at: dict[str, str]
    sides: tuple[Comparison, ...] = ()
    unmet: Comparison | None = None
    then: tuple[Comparison, ...] = ()


@dataclass(frozen=True)
class CheckedStep:
    """A `claim`, a sympy relation or a Tuple of them, and the `reason` that it is there.

    Unless it is `deduced`, the claim is proved alone, for all letters in the ranges `given` that
    meet `assuming`. The join puts in its `instances` and proves those ranges, unless the step is a
    `case`; what `then` follows is all that later steps get. A deduced step is proved by the join.

    The join draws on the steps that this one `uses`, the hypotheses that it `assumes`, the `facts`
    and `results` that it cites (named in `source`), the definitions that it `unfolds`, and the case
    `when` that it is made in.

    `equation` is its number in the paper. `departure` says how the step leaves the printed proof,
    and `errata` why. `problem` says why the verdict is not holds. `numbers` is None without a
    scenario, and `example` is always None.

    A step is known by its `id`; its `number` may change. `method` says how it is checked, and `why`
    how to prove it by hand. A `routine` step is folded away, and a `dropped` one was left out.
    """

    number: int
    reason: str
    claim: Expr
    given: tuple[Range, ...]
    method: Method
    verdict: Verdict
    equation: str | None
    source: str | None
    example: str | None
    departure: str | None
    errata: tuple[int, ...]
    numbers: StepNumbers | None
    id: str
    uses: tuple[str, ...]
    assumes: tuple[str, ...]
    facts: tuple[str, ...]
    results: tuple[str, ...]
    unfolds: tuple[str, ...]
    routine: bool
    deduced: bool
    case: bool
    when: Expr | None
    assuming: tuple[Expr, ...]
    instances: tuple[dict[str, Expr], ...]
    then: Expr | None
    problem: str | None
    dropped: bool
    why: str | None


@dataclass(frozen=True)
class Name:
    """A `letter` of the notation, the `definition` that it stands for, and its `value` if any.

    `meaning` says why it is chosen so, and `id` spells it in ASCII.
    """

    letter: Expr
    definition: Expr
    meaning: str
    value: str | None
    id: str


@dataclass(frozen=True)
class Assumption:
    """A hypothesis of the result: its `id`, its formal `claim`, and its `meaning` in words.

    It is `needed` if a step or the conclusion uses it, and `dropped` if it was left out.
    """

    id: str
    claim: Expr
    meaning: str
    needed: bool
    dropped: bool


@dataclass(frozen=True)
class ProofPart:
    """The numbers of the `steps` that share a `title` and a `goal`."""

    title: str
    goal: str
    steps: tuple[int, ...]


@dataclass(frozen=True)
class CitedFact:
    """A fact that is taken on trust, with its `id` and `name`.

    Its `kind` is "theorem" or "definition". `statement` is in words, and `claim` has its forms.
    """

    id: str
    name: str
    kind: str
    statement: str
    claim: Expr


@dataclass(frozen=True)
class Break:
    """Where a proof breaks: `at` a step's id, or at "conclusion".

    The `kind` is "step" if the step's own claim is not proved, "join" if something that it needs
    does not follow from what it uses, and "premises" if hypotheses and steps contradict each other.
    The step is `false` if numbers refute it; otherwise it only no longer follows. `reason` says so.

    The `claim` at fault has the sides `left` and `right` at the `numbers`. Their `source` is a
    "scenario", a "counterexample" in the step's ranges, or z3's "model", in which probabilities,
    tails, logarithms and roots are only unknown numbers. `meets_hypotheses` says whether they are
    known to meet all the hypotheses that were not dropped.
    """

    at: str
    kind: str
    verdict: Verdict
    claim: Expr
    reason: str
    numbers: dict[str, str]
    left: str | None = None
    right: str | None = None
    source: str | None = None
    false: bool = False
    meets_hypotheses: bool = False


@dataclass(frozen=True)
class Join:
    """Whether the proof leads from its hypotheses to its `goals`, the formal conclusion.

    The goals follow from the steps in `uses` and the hypotheses in `assumes`. The
    `verdict` is holds if nothing `breaks`, with what was `dropped` and `altered` by which factor.
    """

    verdict: Verdict
    goals: tuple[Expr, ...]
    uses: tuple[str, ...]
    assumes: tuple[str, ...]
    breaks: tuple[Break, ...]
    dropped: tuple[str, ...]
    altered: dict[str, str]


@dataclass(frozen=True)
class Setting:
    """A scenario: its `inputs`, the `values` then `chosen` for the other letters, in units of
    the density's scale, and the result's `hypotheses` in numbers. `grade` is that of them all."""

    inputs: dict[str, str]
    grade: Grade
    chosen: str
    values: dict[str, str]
    hypotheses: tuple[Comparison, ...]


@brief("result", "verdict", "counts")
@dataclass(frozen=True)
class Proof:
    """The `verdict` is holds if every step is proved, and they `join` up to the conclusion.

    That takes the cited `facts` on trust, and the results that it `rests_on`, which have proofs of
    their own. If the result is `for_large_n`, it holds from some n on that is not known. `counts`
    has the number of steps by method.

    `result` is the short name, and `title` and `section` place it in the paper. The prose is the
    `setting`, the `statement`, the `idea`, the `conclusion` and any `remarks`. The `steps` are
    grouped in `parts`, and use the `hypotheses` and the `notation`. `scenario` is None unless
    numbers were given. `experiments` are ways to break the proof, and `notebook` names a lesson.
    """

    result: str
    title: str
    section: str
    statement: str
    rests_on: str | None
    verdict: Verdict
    counts: dict[str, int]
    notation: tuple[Name, ...]
    steps: tuple[CheckedStep, ...]
    conclusion: str
    scenario: Setting | None
    idea: str
    hypotheses: tuple[Assumption, ...]
    parts: tuple[ProofPart, ...]
    facts: tuple[CitedFact, ...]
    join: Join
    remarks: tuple[str, ...]
    for_large_n: bool
    notebook: str
    experiments: tuple[Experiment, ...]
    setting: tuple[str, ...]
