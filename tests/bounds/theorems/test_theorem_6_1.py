"""Against scans of every n, with (6.1) and (6.2) written out in scipy's floats."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import bounds
from bounds.errors import Contradiction
from bounds.inputs import Mixture, Rates
from bounds.theorems import theorem_6_1
from bounds.theorems.findings import Size
from bounds.theorems.theorem_6_1 import GuaranteeScore, applies_from, guaranteed_size, silent_up_to
from bounds.theorems.theorem_6_1_ranks import HeavyTailedRank

LAWS = {"cauchy": stats.cauchy, "t:2": stats.t(2), "laplace": stats.laplace}
LAWS |= {"gaussian": stats.norm, "gennorm:0.5": stats.gennorm(0.5)}
USUAL = Rates.read(0.05)


def room(law, eps, tau, n, k, alpha=0.05, beta=0.2):
    """The spread of the mixture's two ρ-quantiles, less t."""
    log_term = np.log(4 * np.floor(np.log2(n)) / alpha)
    null = (k - np.sqrt(2 * k * log_term)) / n
    rho = np.minimum((k + (1 + np.sqrt(1 + 2 * k * beta)) / beta) / n, 0.5)
    spread = -tau
    for weight in (eps, 1 - eps):
        low = law.isf(rho)
        for step in tau / 2.0 ** np.arange(1, 30):
            x = low + step
            low = np.where((1 - weight) * law.sf(x) + weight * law.sf(x - tau) > rho, x, low)
        spread = spread + low
    return np.where((null > 0) & (2 * k <= n), spread - 2 * law.isf(np.maximum(null, 1e-9)), -1)


@pytest.mark.parametrize(
    ("density", "eps", "tau", "beta"),
    [
        ("cauchy", 0.26, 69, 0.2),
        ("cauchy", 0.12, 40, 0.3),
        ("cauchy", 0.5, 3.2, 0.5),
        ("cauchy", 0.4, 900, 0.9),
        ("t:2", 0.3, 9, 0.2),
        ("laplace", 0.34, 3.4, 0.2),
        ("gaussian", 0.5, 50, 0.9),
        ("gennorm:0.5", 0.27, 70, 0.2),
    ],
)
def test_against_a_scan_of_every_n(density, eps, tau, beta):
    found = guaranteed_size(Mixture.read(eps, tau, density), Rates.read(0.05, beta))
    n = np.arange(2, 3 * found.n_stable)
    ranks = 2.0 ** np.arange(3, int(np.log2(n[-1])))[:, None]
    works = room(LAWS[density], eps, tau, n, ranks, beta=beta).max(axis=0) > 0
    works &= n >= 8 * np.log(4 * np.floor(np.log2(n)) / 0.05)
    assert found == Size("certified", n[works][0], n[~works][-1] + 1)


def test_a_range_that_hides_a_change_is_never_proved():
    """Rank 16 works on a window inside this block, and fails at both of its ends."""
    n = np.arange(128, 256)
    assert n[room(stats.cauchy, 0.26, 69, n, 16.0) > 0].tolist() == list(range(133, 194))
    rank = HeavyTailedRank(Mixture.read(0.26, 69, "cauchy"), USUAL, USUAL.alpha / 7, 16)
    assert not any(rank.keeps_sign(132 - i, 194 + j) for i in (0, 2, 4) for j in (0, 3, 40))
    assert rank.keeps_sign(131, 132)


def test_a_tiny_effect_is_certified_although_its_tails_cancel_to_eleven_digits():
    scenario = {"eps": 1e-6, "tau": 0.01, "density": "cauchy"}
    found = guaranteed_size(Mixture.read(**scenario), USUAL)
    verdicts = [bounds.membership(n=found.n - step, **scenario).verdict for step in (0, 1)]
    assert (found.grade, verdicts) == ("certified", ["holds", "fails"])


def test_check_names_the_n_after_the_last_that_fails():
    found = bounds.check(n=195, eps=0.26, tau=69, density="cauchy").theorems["6.1"].hypotheses[1]
    assert (found.verdict, found.holds_first, found.holds_from) == ("fails", 133, 198)
    assert found.range_grade == "certified"


def test_a_range_that_is_not_proved_says_so(monkeypatch, cli):
    monkeypatch.setattr(theorem_6_1, "_BUDGETS", (1, 1))
    assert guaranteed_size(Mixture.read(0.26, 69, "cauchy"), USUAL).grade == "exact"
    shown = " ".join(
        cli("check --n 195 --eps 0.26 --tau 69 --density cauchy --details").out.split()
    )
    assert "n ≥ 198 *" in shown
    assert "found by a search, not proved" in shown


@pytest.mark.parametrize(("n", "claimed"), [(195, 133), (150, 198)])
def test_a_range_that_disagrees_with_the_verdict_is_an_error(monkeypatch, n, claimed):
    wrong = Size("certified", claimed, claimed)
    monkeypatch.setattr(theorem_6_1, "guaranteed_size", lambda *_, **__: wrong)
    with pytest.raises(Contradiction):
        bounds.check(n=n, eps=0.26, tau=69, density="cauchy")


def test_a_range_of_weights_is_proved_on_the_right_side_of_the_least_one_only():
    weights = np.arange(1000, 1400) / 10_000
    works = room(stats.norm, weights, 2.5, 1500, 2.0 ** np.arange(4, 10)[:, None]).max(axis=0) > 0
    least = Fraction(1000 + int(works.argmax()), 10_000)
    above, below = (Mixture.read(eps, 2.5) for eps in (least, least - Fraction(1, 10_000)))
    assert [applies_from(mixture, USUAL, 1500) for mixture in (above, below)] == [True, False]
    assert [silent_up_to(mixture, USUAL, 1500) for mixture in (above, below)] == [False, True]


def test_a_rank_that_floats_cannot_decide_does_not_hide_one_that_holds():
    scenario, n = {"eps": 2.5e-8, "tau": 4.6, "density": "scipy:arcsine"}, 2**34
    verdicts = [bounds.membership(n=n, k=k, **scenario).verdict for k in (16, 4096)]
    assert verdicts == ["holds", "undecided"]
    assert GuaranteeScore(USUAL)(Mixture.read(**scenario), n) > 0


def test_a_density_in_floats_may_hold_a_little_before_its_range(monkeypatch):
    # Its verdict flickers between holds and undecided over a relative 1e-9 or so of n.
    monkeypatch.setattr(theorem_6_1, "guaranteed_size", lambda *_, **__: Size("exact", 4808, 4808))
    assert theorem_6_1.check(4807, Mixture.read(0.25, 2, "scipy:hypsecant"), USUAL).verdict
