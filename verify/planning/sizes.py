"""How many observations? From what no test can do, to what Theorem 6.1 guarantees."""

from dataclasses import dataclass, field
from typing import Any, overload

from bounds.brief import brief
from bounds.inputs import DEFAULT_ALPHA, Rates
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.progress import Progress
from bounds.theorems.findings import Size
from verify.planning.class_results import ClassSampleSize, class_sizes
from verify.planning.findings import ExactSize, FloorSize, ProvedSize, SimulatedSize
from verify.planning.question import Answer, Question, read_alternative
from verify.planning.sigma_tolerance import SigmaTolerance, sigma_tolerance
from verify.planning.solving import solve_size
from verify.procedures import read_test
from verify.procedures.own_statistic import Statistic
from verify.simulation.monte_carlo import Effort

_USUAL_N = 50
"""A test's notes may rest on trying it, so they need an n even where the plan has none."""


@brief("impossible_below", "exact.n", "exact.n_stable", "simulated.n_range", "proved.n", "paper.n")
@dataclass(frozen=True)
class SampleSize:
    """No test has the power below `impossible_below`; `impossible` has that number's grade.

    What the test needs is `exact` where its law is known, and otherwise `simulated`. `proved` and
    `paper` are for the spacing test, and `variance` is the exact size of the Gaussian variance
    test. An answer that was not asked for, or that this test does not have, is None.

    `n_planned` is the n to plan with, by what the test needs, and `sigma_tolerance` is at that n.
    `sd` is one component's standard deviation, and `title` the test's name in words.
    """

    impossible_below: int | None
    impossible: FloorSize | None
    exact: ExactSize | None
    proved: ProvedSize | None
    paper: Size | None
    variance: ExactSize | None
    inputs: dict[str, str]
    simulated: SimulatedSize | None
    sigma_tolerance: SigmaTolerance | None
    sd: float | None
    notes: tuple[str, ...]
    title: str
    n_planned: int | None
    _question: Question = field(repr=False, compare=False)


@overload
def size(*, eps: Numeral, tau: Numeral, **options: Any) -> SampleSize: ...
@overload
def size(*, rho: Numeral, M: Numeral, **options: Any) -> ClassSampleSize: ...
@documented()  # type: ignore[misc]
def size(
    *,
    eps: Numeral | None = None,
    tau: Numeral | None = None,
    rho: Numeral | None = None,
    M: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
    test: str | Statistic | None = None,
    known_mean: bool = False,
    hc_fraction: Numeral | None = None,
    sharp: bool = False,
    only: str | None = None,
    replicates: Numeral | None = None,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
    progress: Progress | None = None,
) -> SampleSize | ClassSampleSize:
    """The sample size for power 1 - β, from what no test can do to what the paper guarantees.

    Power can drop as n grows, so an answer has the first `n` that works and the `n_stable` from
    which all do. An answer that is out of reach has None for `n`, and a `reason`.

    Returns
    -------
    SampleSize or ClassSampleSize
        The answers for one mixture, whose `n_planned` is the n to plan with; or those for a class.

    Examples
    --------
    >>> result = size(eps=0.25, tau=2)
    >>> result.impossible_below, result.exact.n, result.paper.n
    (33, 49, 1230)
    >>> size(rho=0.5, M=3, only="variance").variance.n
    93
    """
    chosen = read_test(test, density, known_mean, sigma, hc_fraction=hc_fraction)
    alternative = read_alternative(chosen, eps, tau, rho, M)
    rates, effort = Rates.read(alpha, beta, power), Effort.read(replicates, seed, jobs)
    question = Question(chosen, alternative, rates, effort, bool(sharp))
    wanted = question.answers(only)
    work = solve_size(question, wanted, progress)
    found = {answer: it for answer, it in work.found.items() if answer in wanted}
    notes = (*work.notes, *question.unused(wanted, seed))
    if question.is_about_a_class:
        return class_sizes(question, found, notes)
    floor, own = found.get(Answer.FLOOR), work.found.get(question.own_answer)
    n, tolerance = own and own.n_planned, None
    if n and not only:
        tolerance = sigma_tolerance(chosen.at(n), rates.alpha, effort.seed)
    return SampleSize(
        **{answer.value: found.get(answer) for answer in Answer},
        impossible_below=floor and floor.n,
        n_planned=n,
        sigma_tolerance=tolerance,
        sd=alternative.sd,
        inputs=question.inputs(),
        notes=chosen.unchecked(n or max(chosen.sizes[0], _USUAL_N)).notes + notes,
        title=question.procedure.title,
        _question=question,
    )
