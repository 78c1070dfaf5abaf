"""What a check of one theorem finds, and the sample sizes at which it applies."""

from dataclasses import dataclass

from bounds.grades import Grade, Scope, Verdict, Word
from bounds.limits import MAX_N
from bounds.numerals import write_count
from bounds.search import Onset

BEYOND_LIMIT = f"it needs more than {write_count(MAX_N)} observations"


@dataclass(frozen=True)
class Size:
    """`n` is the first size that works, and every size from `n_stable` on does.

    The `grade` covers both: certified means proved for every smaller and every larger size. Both
    are None, with a `reason`, where there is no answer.
    """

    grade: Grade
    n: int | None = None
    n_stable: int | None = None
    reason: str | None = None

    @property
    def n_planned(self) -> int | None:
        """The n to plan with."""
        return self.n_stable or self.n

    def scope(self, n: int | None) -> Scope:
        """Of the statement that `n` is enough."""
        return Scope.ONWARD if n and self.n_stable and n >= self.n_stable else Scope.POINT

    @classmethod
    def of(cls, sizes: Onset | None, grade: Grade) -> "Size":
        if sizes is None:
            return cls(grade=grade, reason=BEYOND_LIMIT)
        return cls(grade=grade, n=sizes.n, n_stable=sizes.n_stable)


class Status(Word):
    """Why a theorem does or does not speak. Only "applies" says anything about power."""

    APPLIES = "applies"
    HYPOTHESIS_FAILS = "hypothesis_fails"
    VACUOUS = "vacuous"
    NOT_FOR_THIS_DENSITY = "not_for_this_density"
    SILENT = "silent"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Hypothesis:
    """A `statement`, with the values that its `left` and `right` sides take, and the `relation`.

    It holds for every n from `holds_from`, and for none below `holds_first`; or it holds up to
    `holds_up_to`. Each is None unless it `depends_on_n`, or if no such n lies within the limit.
    `range_grade` is certified where all that is proved, and exact where a search found it.
    `names` are those of the two sides. A side that is not `finite` means that no rank serves.
    """

    statement: str
    left: str
    relation: str
    right: str
    verdict: Verdict
    depends_on_n: bool = True
    holds_from: int | None = None
    holds_up_to: int | None = None
    holds_first: int | None = None
    range_grade: Grade = Grade.CERTIFIED
    names: tuple[str, str] = ("", "")
    finite: bool = True


@dataclass(frozen=True)
class Finding:
    """One theorem at one n. The `verdict` is holds if all its `hypotheses` do.

    `title` names it, `status` says why it does or does not speak, and `conclusion` what it says.
    A `remark` belongs with the verdict wherever that is given.
    """

    title: str
    verdict: Verdict
    status: Status
    grade: Grade
    hypotheses: tuple[Hypothesis, ...]
    conclusion: str
    notes: tuple[str, ...] = ()
    remark: str | None = None


@dataclass(frozen=True)
class GeneralFinding(Finding):
    """Theorem 6.1 at one n. Each rank is at the `level` given, and `ranks` are those that serve.

    At the best rank `k`, the `witness` c meets (6.2) by this `margin`. `best_power` is the most
    that it guarantees, rounded down.
    """

    level: str = ""
    ranks: tuple[int, ...] = ()
    k: int | None = None
    witness: str | None = None
    margin: str | None = None
    best_power: str | None = None


def judge(
    title: str, grade: Grade, hypotheses: list[Hypothesis], conclusion: str, *notes: str
) -> Finding:
    """The last hypothesis places the mixture, and the others set the theorem up.

    The `conclusion` is for when they do set it up, and the last is decided.
    """
    verdicts = [hypothesis.verdict for hypothesis in hypotheses]
    if Verdict.FAILS in verdicts[:-1]:
        verdict, status = Verdict.FAILS, Status.HYPOTHESIS_FAILS
        conclusion = "A hypothesis fails, so it says nothing here."
    elif verdicts[-1] is Verdict.FAILS:
        verdict, status = Verdict.FAILS, Status.SILENT
    elif all(verdicts):
        verdict, status = Verdict.HOLDS, Status.APPLIES
    else:
        verdict, status = Verdict.UNDECIDED, Status.UNDECIDED
        conclusion = "Undecided: too close to call at the precision cap."
    return Finding(title, verdict, status, grade, tuple(hypotheses), conclusion, notes)
