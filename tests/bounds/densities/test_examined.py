"""A scipy distribution gets the answer of the named density that it equals, or a refusal."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import special, stats

import bounds
import mixbounds
import verify
from bounds import InputError
from bounds.arithmetic.floats import FLOATS
from bounds.densities import read_density
from mixbounds.render.data import plain


def custom(**methods):
    """A user's own distribution, from functions of x."""

    def method(function):
        return lambda self, x: function(x)

    body = {f"_{name}": method(function) for name, function in methods.items()}
    return type("Custom", (stats.rv_continuous,), body)()


def gennorm_pdf(shape, centre=0.0, scale=1.0):
    mass = 2 * scale * special.gamma(1 + 1 / shape)
    return lambda x: np.exp(-(np.abs((x - centre) / scale) ** shape)) / mass


def assert_same_power(one, other):
    assert abs(one.power - other.power) <= min(one.error, other.error)


def threshold(density, n, **more):
    return float(bounds.spacing_threshold(n=n, k=64, density=density, **more))


@pytest.mark.parametrize(
    ("distribution", "name", "scale"),
    [
        (stats.skewnorm(0, 1e12, 1e-6), "gaussian", 1e-6),
        (stats.make_distribution(stats.t)(df=3) * 1e6, "t:3", 1e6),
        (stats.Normal() * 1e-4, "gaussian", 1e-4),
        (stats.make_distribution(stats.laplace)() * 1e5, "laplace", 1e5),
        (custom(pdf=gennorm_pdf(1.5)), "gennorm:1.5", 1),
        (custom(pdf=gennorm_pdf(4, scale=1e-6)), "gennorm:4", 1e-6),
        (custom(pdf=gennorm_pdf(1, centre=3.3)), "laplace", 1),
        (custom(logpdf=stats.cauchy.logpdf), "cauchy", 1),
        (custom(pdf=stats.logistic.pdf, cdf=special.expit), "logistic", 1),
        ("scipy:dgamma:1:0:2", "laplace", 2),
    ],
)
def test_thresholds_and_moments_equal_those_of_the_named_density(distribution, name, scale):
    density, named = read_density(distribution), read_density(name)
    for n in (1000, 10**17, 10**100):
        expected = threshold(name, n, sigma=3 * scale)
        assert threshold(density, n, sigma=3) == pytest.approx(expected, rel=1e-8, abs=0)
    unit = float(density.scale) / scale
    for moment, order in (("variance", 2), ("fourth_moment", 4)):
        ours, theirs = (getattr(it, moment)(FLOATS) for it in (density, named))
        assert ours is theirs is None or ours * unit**order == pytest.approx(theirs, rel=1e-11)


def test_a_small_scale_gives_the_gaussian_answers_in_the_users_units():
    small = {"density": stats.skewnorm(0, scale=1e-4)}
    ours = verify.size(eps=0.25, tau=2e-4, **small, only="impossible")
    assert ours.impossible.n == verify.size(eps=0.25, tau=2, only="impossible").impossible.n
    assert ours.inputs["sigma"] == "1"
    assert_same_power(
        verify.power(n=20, eps=0.25, tau=2e-4, **small), verify.power(n=20, eps=0.25, tau=2)
    )
    constant = bounds.variance_constant(M=1e-4, **small)
    assert float(constant) * 1e8 == pytest.approx(float(bounds.variance_constant(M=1)), rel=1e-8)


def test_a_pdf_alone_gives_power_and_draws():
    density, scenario = read_density(custom(pdf=gennorm_pdf(4))), {"n": 20, "eps": 0.25, "tau": 1}
    assert_same_power(*(verify.power(**scenario, density=it) for it in (density, "gennorm:4")))
    draws = density.sample(np.random.default_rng(0), (100, 200)).ravel()
    assert stats.kstest(draws, stats.gennorm(4).cdf).pvalue > 1e-3


def test_a_cdf_alone_serves_a_small_sample():
    density = read_density(custom(cdf=special.ndtr))
    assert threshold(density, 1000, digits=7) == threshold("gaussian", 1000, digits=7)
    density.require_accuracy(200, 1e-7)


def test_the_von_mises_law_on_a_line():
    """The figure is from quadrature apart from this code."""
    power = verify.power(n=20, eps=0.25, tau=1, density="scipy:vonmises_line:1").power
    assert power == pytest.approx(0.14869, abs=5e-6)


def test_a_pole_at_each_end_of_the_support():
    density, x = read_density(stats.arcsine), 0.5 - 2.0 ** -np.arange(2, 30)
    assert density.sf(FLOATS, x) == pytest.approx(stats.arcsine.cdf(0.5 - x), rel=1e-7, abs=0)
    density.require_accuracy(1000, 1e-7)
    with pytest.raises(InputError, match="within rounding of the ends"):
        verify.power(n=10**8, eps=0.1, tau=1e-9, density=density, method="simulate")


def test_a_histogram_with_its_jumps():
    law = stats.rv_histogram((np.r_[1:20, 20:0:-1], np.linspace(-3, 3, 40)), density=True)
    x = np.linspace(-3.1, 3.1, 200)
    assert read_density(law).sf(FLOATS, x) == pytest.approx(law.sf(x), abs=1e-13)


@pytest.mark.parametrize(
    ("distribution", "cause"),
    [
        (stats.vonmises(1), "does not fall off"),
        (stats.skewnorm(0.1), "not symmetric"),
        (stats.expon, "not symmetric"),
        (custom(pdf=lambda x: np.exp(-x * x / 2)), "integrates to 2.5066"),
        (custom(pdf=lambda x: stats.norm.pdf(x) * (2 - x * x)), "negative"),
        (custom(pdf=stats.norm.pdf, sf=stats.logistic.sf), "sf disagrees with its pdf"),
        (custom(pdf=stats.norm.pdf, isf=stats.t(50).isf), "isf disagrees with its pdf"),
        (custom(pdf=lambda x: {}[0]), "its pdf fails at .* KeyError"),
        (custom(pdf=stats.norm.pdf, ppf=lambda p: p * np.nan), "ppf gives nan"),
        (custom(), "must define its pdf"),
        (stats.t, "needs its shape"),
        (stats.norm(scale=-1), "one valid value"),
        (stats.norm([0, 1]), "one valid value"),
        (stats.Normal, "is a class"),
        (stats.Binomial(n=4, p=0.5), "discrete"),
        (stats.poisson(3), "continuous"),
        ("scipy:normal", "did you mean scipy:norm"),
        ("scipy:poisson:3", "must name a continuous"),
        ("scipy:ttest_ind", "must name a continuous"),
        ("scipy:t", "scipy:t:DF"),
        ("scipy:t:len('a')", "finite number"),
        ("scipy:irwinhall:1e9", "at most 10,000"),
        ("normal-ish", "gennorm:SHAPE or scipy:NAME"),
    ],
)
def test_a_refusal_names_its_cause(distribution, cause):
    with pytest.raises(InputError, match=cause):
        read_density(distribution)


@pytest.mark.parametrize(
    ("distribution", "name", "cause"),
    [
        (stats.tukeylambda(0), "logistic", "its two tails"),
        (
            custom(pdf=lambda x: stats.norm.pdf(x) + 1e-12 * stats.norm.pdf(x, 60)),
            "gaussian",
            "its two tails",
        ),
        (
            stats.Mixture([stats.Normal(), stats.Normal(mu=1e6)], weights=[1 - 1e-12, 1e-12]),
            "gaussian",
            "sf disagrees",
        ),
        (custom(pdf=lambda x: stats.norm.pdf(x) * (x < 7.3)), "gaussian", "its two tails"),
        (custom(pdf=lambda x: stats.norm.pdf(x) * (abs(x) < 7.3)), "gaussian", "gives out"),
        (
            custom(pdf=stats.norm.pdf, sf=lambda x: stats.norm.sf(x) + 1e-12 / (1 + x * x)),
            "gaussian",
            "sf disagrees",
        ),
    ],
)
def test_a_fault_far_in_the_tail_refuses_only_the_questions_that_reach_it(
    distribution, name, cause
):
    density = read_density(distribution)
    assert threshold(density, 1000, digits=8) == threshold(name, 1000, digits=8)
    with pytest.raises(InputError, match=cause):
        threshold(density, 10**17)
    for method in ("exact", "simulate"):
        with pytest.raises(InputError, match=cause):
            verify.power(n=10**12, eps=0.1, tau=1, density=density, method=method)


@pytest.mark.parametrize(
    ("distribution", "name", "scale"),
    [
        (stats.norm(), "gaussian", 1),
        ("scipy:norm", "gaussian", 1),
        (stats.Normal(mu=3, sigma=0.1), "gaussian", Fraction(1, 10)),
        (stats.laplace(scale=2), "laplace", 2),
        (stats.logistic, "logistic", 1),
        (stats.cauchy(5, 3), "cauchy", 3),
        (stats.t(5), "t:5", 1),
        ("scipy:t:7/3:1:2/3", "t:7/3", Fraction(2, 3)),
        (stats.gennorm(beta=1.5), "gennorm:1.5", 1),
    ],
)
def test_a_built_in_density_is_recognised_with_its_scale(distribution, name, scale):
    density = read_density(distribution)
    for copy in (density, read_density(density.name), pickle.loads(pickle.dumps(density))):
        assert copy == read_density(name) and copy.scale == scale
    assert read_density(name).scale == 1


def test_a_look_alike_is_examined_and_not_recognised():
    wide = type("Wide", (type(stats.norm),), {"_pdf": lambda self, x: stats.norm.pdf(x, 0, 2)})
    with pytest.raises(InputError, match="disagrees with its pdf"):
        read_density(wide(name="norm"))
    assert not read_density(stats.t(0.5)).rigorous


@pytest.mark.parametrize(
    ("ask", "given"),
    [
        (verify.size, {"eps": 0.25, "tau": 12}),
        (verify.check, {"n": 2000, "eps": 0.25, "tau": 12, "M": 18}),
        (bounds.spacing_threshold, {"n": 1000, "k": 64}),
    ],
)
def test_a_recognised_density_gives_the_certified_answers_at_its_scale(ask, given):
    ours = plain(ask(**given, density=stats.norm(7, 2), sigma=3))
    named = plain(ask(**given, density="gaussian", sigma=6))
    assert ours["inputs"]["sigma"] == "3"
    assert without_inputs(ours) == without_inputs(named)


def without_inputs(data):
    if isinstance(data, dict):
        return {key: without_inputs(it) for key, it in data.items() if key != "inputs"}
    return data


def test_a_saved_answer_for_a_scaled_density_is_confirmed(tmp_path):
    result = verify.size(eps=0.5, tau=12, density=stats.norm(scale=2), sharp=True, only="proved")
    (path := tmp_path / "saved.json").write_text(mixbounds.show(result).json())
    assert mixbounds.recheck(path).verdict == "holds"
