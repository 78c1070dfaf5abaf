"""How many observations? From what no test can do, to what Theorem 6.1 guarantees."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from bounds.brief import brief
from bounds.certificates.floor import least_observations
from bounds.errors import OutOfReach
from bounds.grades import Grade
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates
from bounds.limits import MAX_N_EXACT
from bounds.numerals import Numeral
from bounds.progress import Progress, stage
from bounds.theorems.findings import Size
from bounds.theorems.theorem_6_1_sizes import guaranteed_size
from verify.planning import proved
from verify.planning.answers import not_sharp, require_order, stages, whole_floor
from verify.planning.any_test import SimulatedSize, required_size
from verify.planning.exact_sizes import ExactSize, beyond_limit, exact_size
from verify.planning.plan import Plan
from verify.planning.proved import ProvedSize
from verify.planning.scores import exact_scores
from verify.planning.sigma_tolerance import SigmaTolerance, sigma_tolerance
from verify.planning.simulated_search import Effort
from verify.procedures import read_test
from verify.procedures.own_statistic import Statistic

_USUAL_N = 50
"""A test's notes may rest on trying it, so they need an n even where the plan has none."""


@brief("impossible_below", "exact.n", "exact.n_stable", "simulated.n_range", "proved.n", "paper.n")
@dataclass(frozen=True)
class SampleSize:
    """No test has the power below `impossible_below`; `impossible` has that number's grade.

    What the test needs is `exact` where its law is known, and otherwise `simulated`. `proved` and
    `paper` are for the spacing test, and `variance` is the exact size of the Gaussian variance
    test. An answer that was not asked for, or that this test does not have, is None.

    `sigma_tolerance` is at the n to plan with. `sd` is one component's standard deviation.
    """

    impossible_below: int | None
    impossible: Size | None
    exact: ExactSize | None
    proved: ProvedSize | None
    paper: Size | None
    variance: ExactSize | None
    inputs: dict[str, str]
    simulated: SimulatedSize | None
    sigma_tolerance: SigmaTolerance | None
    sd: float | None
    notes: tuple[str, ...]
    _plan: Plan = field(repr=False, compare=False)


def size(
    *,
    eps: Numeral,
    tau: Numeral,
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
) -> SampleSize:
    """The sample size for power 1 - β, from what no test can do to what Theorem 6.1 guarantees.

    Power can drop as n grows, so an answer has the first `n` that works and the `n_stable` from
    which all do. Plan with `exact.n_stable`, or the upper end of `simulated.n_range`. An answer
    out of reach has None for `n`, and a `reason`.

    `test` and `sigma` are as in `power`. With `sharp`, "proved" rests on a certificate of the
    whole spacing test, and comes close to "exact". `only` picks one of "impossible", "exact" (or
    "simulated"), "proved", "paper" and "variance".

    >>> result = size(eps=0.25, tau=2)
    >>> result.impossible_below, result.exact.n, result.paper.n
    (33, 49, 1230)
    """
    chosen = read_test(test, density, known_mean, sigma, hc_fraction=hc_fraction)
    plan = Plan(
        test=chosen,
        mixture=Mixture.read(eps, tau, chosen.density, chosen.sigma),
        rates=Rates.read(alpha, beta, power),
        effort=Effort.read(replicates, seed, jobs),
        sharp=bool(sharp),
    )
    wanted, search = plan.answers(only), _Search(plan)
    for name, part in stages(_needed(plan, wanted), progress, sharp=plan.sharp):
        search.solve(name, part)
    _require_order(search.found)
    found = {name: search.found[name] for name in wanted}
    n = planned_size(found.get(plan.own_answer))
    return SampleSize(
        impossible_below=found["impossible"].n if "impossible" in found else None,
        impossible=found.get("impossible"),
        exact=found.get("exact"),
        simulated=found.get("simulated"),
        proved=found.get("proved"),
        paper=found.get("paper"),
        variance=found.get("variance"),
        sigma_tolerance=sigma_tolerance(chosen.at(n), plan.rates.alpha, plan.effort.seed)
        if n and not only
        else None,
        sd=plan.mixture.sd,
        inputs=plan.inputs(),
        notes=(*chosen.unchecked(n or max(chosen.sizes[0], _USUAL_N)).notes, *search.notes),
        _plan=plan,
    )


def planned_size(answer: Size | None) -> int | None:
    """The n to plan with."""
    if isinstance(answer, SimulatedSize) and answer.n_range:
        return answer.n_range[1]
    return (answer.n_stable or answer.n) if answer else None


def _needed(plan: Plan, wanted: tuple[str, ...]) -> tuple[str, ...]:
    """Each search starts from what the ones before it have shown to be necessary."""
    if wanted == ("paper",):
        return wanted
    before = ("impossible", "exact") if plan.sharp and "proved" in wanted else ("impossible",)
    return tuple(dict.fromkeys((*before, *wanted)))


@dataclass
class _Search:
    plan: Plan
    found: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def solve(self, name: str, progress: Progress | None) -> None:
        plan, least = self.plan, max(2, self._size("impossible") or 2)
        if name == "impossible":
            answer = _or_reason(Size, plan.best_grade, self._floor)
        elif name == "paper":
            answer = guaranteed_size(plan.mixture, plan.rates, 40 * least)
        elif name == "proved":
            answer = _or_reason(ProvedSize, plan.best_grade, self._proved, least, progress)
        elif name == "variance":
            score = exact_scores(plan.rates)[name]
            answer = _or_reason(
                ExactSize, Grade.EXACT, exact_size, plan.mixture, score, least, progress
            )
        else:
            effort = replace(plan.effort, progress=progress)
            answer = required_size(plan.test, plan.mixture, plan.rates, effort, least)
        self.found[name] = answer

    def _size(self, name: str) -> int | None:
        return self.found[name].n if name in self.found else None

    def _floor(self) -> Size:
        least = least_observations(self.plan.mixture, self.plan.rates, **self.plan.knowledge)
        n = whole_floor(least, known_mean=self.plan.test.known_mean)
        return Size(grade=self.plan.best_grade, n=n)

    def _proved(self, least: int, progress: Progress | None) -> ProvedSize:
        if self.plan.sharp:
            try:
                return proved.by_whole_test(self.plan, self.found["exact"], stage(progress, 0, 0.9))
            except OutOfReach as error:
                if not self.plan.is_two_sided_spacing:
                    raise
                self.notes.append(not_sharp(error))
                progress = stage(progress, 0.9, 1)
        return proved.by_one_rank(self.plan, self._size("exact") or least, progress)


def _or_reason(kind: type[Size], grade: Grade, search: Callable[..., Size], *given: Any) -> Size:
    try:
        return search(*given)
    except OutOfReach as error:
        return kind(grade=grade, reason=error.reason)


def _require_order(sizes: dict[str, Size]) -> None:
    first: dict[str, float] = {name: size.n for name, size in sizes.items() if size.n}
    exact = sizes.get("exact")
    if exact and exact.reason == beyond_limit(MAX_N_EXACT):
        first["exact"] = max(MAX_N_EXACT + 1, first.get("impossible", 0))
    require_order(first, "n")
    require_order(
        {name: size.n_stable for name, size in sizes.items() if size.n_stable}, "n_stable"
    )
