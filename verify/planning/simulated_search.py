"""Where a simulated power reaches its target, with a confidence interval that is earned.

Pilot runs only choose two points, one on each side of the target. Fresh samples then show that
the power is above the target at one and below it at the other. A point that is not confirmed is
chosen again and tried at a smaller risk, so that the risks of all the attempts sum to
1 - `CONFIDENCE`. Each is shown at that point alone. To say that the least value with the power lies
between them assumes that power rises up to the lower one.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from scipy import special

from bounds.errors import OutOfReach
from bounds.numerals import write, write_count
from bounds.progress import Progress, stage
from verify.law import Array, Law
from verify.planning.question import Question
from verify.planning.unknowns import Unknown
from verify.planning.work import Work
from verify.simulation.monte_carlo import CONFIDENCE, MAX_VALUES, Simulation, generator
from verify.simulation.power_bounds import Candidates, PowerEvidence
from verify.simulation.samplers import in_single_precision

MAX_N_SEARCHED = 100_000

_REPLICATES = (2500, 25_000)
_VALUES_IN_A_RUN = 16 * 10**6
_RARE_EVENTS = 200
"""A confirming run expects about this many false alarms or more, and by default as many misses."""
_TO_TELL_FROM_LEVEL = 100
_MOST_NULL_SAMPLES = 10**7
_ROUGH, _PILOT = 0.03, 0.3
"""The sizes of the earlier runs, as shares of a confirming one."""
_ATTEMPTS, _FIRST_RISK = 8, 0.75
_MARGIN = 3.8
"""A point is placed this many standard errors from the target. About 2.3 confirm it."""
_USUAL_SPREAD, _MOST_EXTRA = 4.0, 1.4
"""A test whose score is noisier than this, for one sample of each kind, gets more samples."""
_PURPOSE = 3
"""Keeps a search's seeds apart from those that `monte_carlo` makes for its own purposes."""


@dataclass(frozen=True)
class Confirmed:
    """Power falls short at `fails`, if that is not None, and reaches the target at `works`."""

    fails: Fraction | None
    estimate: Fraction
    works: Fraction
    replicates: int


@dataclass(frozen=True)
class _Run:
    """One simulation at x, with its power in normal scores above the target there."""

    x: Fraction
    target: float
    evidence: PowerEvidence

    @property
    def score(self) -> float:
        return self.evidence.score - float(special.ndtri(self.target))

    @property
    def error(self) -> float:
        return math.hypot(*self.evidence.errors)

    def shows(self, side: int, risk: float) -> bool:
        """That the power is above the target (side 1), or below it (side -1)."""
        return self.evidence.pvalue(self.target, side) <= risk


@dataclass(frozen=True)
class _Line:
    """A score that is straight in √x. It is 0 at log x = `root`, with this `slope` in log x."""

    root: float
    slope: float

    @classmethod
    def fit(cls, runs: list[_Run], usual: float) -> "_Line":
        """By least squares; with the `usual` slope if noise hides the rise.

        The true curve bends, so a run counts for less the further it is from the target.
        """
        x, y, errors = np.array([(math.sqrt(run.x), run.score, run.error) for run in runs]).T
        weights = 1 / (errors**2 + (0.15 * y * y) ** 2)
        middle, height = np.average(x, weights=weights), np.average(y, weights=weights)
        u = 2 * (x / middle - 1)
        slope = weights @ (u * y) / (weights @ (u * u)) if np.ptp(x) else usual
        local = cls(2 * math.log(middle), float(slope if slope > usual / 4 else usual))
        root = local.at(-height)
        return cls(root, local.slope * math.exp((root - local.root) / 2))

    def at(self, score: float) -> float:
        """The log x that has this score, but not too far from the root."""
        return self.root + 2 * math.log(min(max(1 + score / (2 * self.slope), 0.3), 3))

    def score(self, x: Fraction) -> float:
        return 2 * self.slope * math.expm1((math.log(x) - self.root) / 2)


class SimulatedSearch:
    """Along the `unknown` of a question, or else its n, from `least` to `most`.

    Runs in one stream share their random numbers, and those in different streams do not.
    """

    def __init__(
        self, work: Work, least: Fraction, most: Fraction, unknown: Unknown | None = None
    ) -> None:
        self._question, self._report, self._unknown = work.question, work.progress, unknown
        self._least, self._most, self._whole = least, most, unknown is None
        self._nulls: dict[tuple[int, float, int, int], Candidates] = {}
        self._runs: list[_Run] = []
        self._factors, self._done = np.ones(2), 0.0

    def _at(self, x: Fraction) -> Question:
        question = self._question
        return self._unknown.at(question, x) if self._unknown else replace(question, n=int(x))

    def _point(self, logarithm: float, side: int = 0) -> Fraction:
        """The whole number, or decimal of four digits, near e^logarithm and on that side of it."""
        x = math.exp(min(logarithm, math.log(self._most) + 1))
        whole = (math.floor(x), round(x), math.ceil(x))[side + 1]
        value = Fraction(whole if self._whole else write(Fraction(x), 4))
        return min(max(value, self._least), self._most)

    def _sizes(self, x: Fraction, share: float) -> tuple[int, int]:
        """The null samples and the replicates of a run that is this share of a confirming one."""
        question = self._at(x)
        n, alpha, beta = question.n, float(question.rates.alpha), float(question.rates.beta)
        for name, rare in (("alpha", alpha), ("beta", beta)):
            if rare * _MOST_NULL_SAMPLES < _RARE_EVENTS:
                raise OutOfReach(name, rare, "is too small for a search by simulation")
        usual = min(max(_VALUES_IN_A_RUN // n, _REPLICATES[0]), _REPLICATES[1])
        # A target near α takes this many samples to tell from it.
        telling = _TO_TELL_FROM_LEVEL * (1 - beta) * beta / max(1 - beta - alpha, 1e-3) ** 2
        needed = max(_RARE_EVENTS / beta, min(10 * telling, _MOST_NULL_SAMPLES))
        count = null = question.effort.replicates or max(usual, math.ceil(needed))
        if not question.effort.replicates:
            null, count = (100 * math.ceil(count * factor / 100) for factor in self._factors)
        null = max(null, math.ceil(_RARE_EVENTS / alpha))
        share = max(share, min(telling / count, 1))
        if n * null * share > MAX_VALUES:
            problem = f"would need more than {write_count(MAX_VALUES)} simulated values in one run"
            raise OutOfReach("n", n, problem)
        return (
            min(null, math.ceil(max(null * share, 20 / alpha))),
            min(count, math.ceil(max(count * share, 20 / beta, 200))),
        )

    def _progress(self, share: float) -> Progress | None:
        """For a step that takes this share of the work that is left."""
        start, self._done = self._done, self._done + share * (1 - self._done)
        return stage(self._report, start, self._done)

    def _run(self, x: Fraction, stream: int, share: float, risk: float = 0.05) -> _Run:
        question = self._at(x)
        n, mixture, rates, effort = question.n, question.mixture, question.rates, question.effort
        procedure, (null, count) = question.test.at(n), self._sizes(x, share)
        quick, laws = procedure.samples_quickly, (Law(procedure.density), procedure.law(mixture))
        plain, mixed = (procedure.sampler(in_single_precision(it) if quick else it) for it in laws)
        seed = int(generator(effort.seed, _PURPOSE, stream).integers(2**63))
        simulation = Simulation(null, seed, effort.jobs, self._progress(share / 4), threads=quick)
        key = (n, float(rates.alpha), stream, null)
        if key not in self._nulls:
            self._nulls[key] = Candidates.simulate(plain, float(rates.alpha), risk, simulation)
        simulation = replace(simulation, replicates=count, progress=self._progress(share / 3))
        found = PowerEvidence.simulate(mixed, self._nulls[key], simulation)
        self._runs.append(_Run(x, float(rates.power), found))
        return self._runs[-1]

    def _locate(self, guess: float) -> _Line | None:
        """From small runs. None if the target is far off even at `most`."""
        factor = math.log(2)
        here = self._run(self._point(math.log(guess)), 0, _ROUGH)
        while True:
            side = -1 if here.score > 0 else 1
            x = self._point(math.log(here.x) + side * factor, side)
            if x == here.x:
                return None if side > 0 and here.shows(-1, 0.01) else _Line(math.log(x), 1.0)
            before, here = here, self._run(x, 0, _ROUGH)
            if (here.score > 0) != (before.score > 0):
                break
            # Steps lengthen, except where one might pass over a peak.
            factor *= 1 if side > 0 and self._unknown and self._unknown.may_peak else 1.25
        low, high = sorted((before, here), key=lambda run: run.x)
        while high.score - low.score > 1.2:
            x = self._point(math.log(low.x * high.x) / 2)
            if x in (low.x, high.x):
                break
            middle = self._run(x, 0, _ROUGH)
            low, high = (low, middle) if middle.score > 0 else (middle, high)
        return _Line.fit([low, high], 1e-3)

    def _share_out(self) -> Array:
        """Set the null and the mixed samples in proportion to the errors that they make.

        Returns those errors, for one sample of each.
        """
        sizes = np.array([(it.evidence.null.samples, it.evidence.replicates) for it in self._runs])
        spreads = np.sqrt(sizes) * [run.evidence.errors for run in self._runs]
        near = np.exp(-2 * np.minimum([run.score**2 for run in self._runs], 9))
        spreads = np.average(spreads, axis=0, weights=sizes * near[:, None])
        extra = np.clip((spreads.sum() / _USUAL_SPREAD) ** 2, 1, _MOST_EXTRA)
        self._factors = extra * np.clip(2 * spreads / spreads.sum(), 0.3, 1.7)
        return spreads

    def _pilot(self, line: _Line) -> tuple[_Line, float]:
        """A better line, and the standard error that a confirming run's score will have."""
        for _ in range(3):
            self._share_out()
            ends = (self._point(line.at(0.25 * side), side) for side in (-1, 1))
            low, high = (self._run(x, 1, _PILOT) for x in ends)
            line = _Line.fit(self._runs, line.slope)
            if max(abs(low.score + 0.25), abs(high.score - 0.25)) < 0.45 or high.x - low.x == 1:
                break
            if (low.x == self._least) if low.score > 0 else (high.x == self._most):
                break
        spreads = self._share_out()
        return line, math.sqrt(np.sum(spreads**2 / self._sizes(high.x, 1.0)))

    def _confirm(self, line: _Line, side: int, margin: float) -> _Run | None:
        """A run that shows the power to be on this side of the target, if any attempt does."""
        last = None
        for attempt in range(_ATTEMPTS):
            x = self._point(line.at(side * margin * 1.4 ** max(attempt - 1, 0)), side)
            if last:  # the line has misled, so the point moves outward whatever it says
                further = self._point(math.log(last.x) + side * 0.002 * 4 ** (attempt - 1), side)
                x = max(x, further) if side > 0 else min(x, further)
            risk = (1 - CONFIDENCE) / 2 * _FIRST_RISK * (1 - _FIRST_RISK) ** attempt
            last = self._run(x, 2 + 2 * attempt + (side < 0), 1.0, risk)
            if last.shows(side, risk):
                return last
            if x == (self._most if side > 0 else self._least):
                break
            line = _Line.fit(self._runs, line.slope)
        return None

    def crossing(self, guess: float) -> Confirmed | None:
        """None if even `most` falls short."""
        # What a confirming run would refuse is refused now, before the pilots are spent.
        self._sizes(self._least if self._whole else self._point(math.log(guess)), 1.0)
        rough = self._locate(guess)
        if rough is None:
            return None
        line, error = self._pilot(rough)
        margin = _MARGIN * error
        above = self._confirm(line, 1, margin)
        if above is None:
            if self._runs[-1].x == self._most and self._runs[-1].shows(-1, (1 - CONFIDENCE) / 2):
                return None
            raise OutOfReach("replicates", None, "are too few to tell the power from its target")
        # The line is surer now, so the lower point may give back what the upper one took too much.
        line = _Line.fit(self._runs, line.slope)
        left = 2 * margin - line.score(above.x)
        below = self._confirm(line, -1, min(max(left, 0.85 * margin), margin))
        fails = below.x if below and below.x < above.x else None
        estimate = self._point(_Line.fit(self._runs, line.slope).root, 1)
        least = self._least if fails is None else fails + self._whole
        estimate = min(max(estimate, least), above.x)
        return Confirmed(fails, estimate, above.x, above.evidence.replicates)
