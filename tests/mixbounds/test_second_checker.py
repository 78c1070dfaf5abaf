"""The second checker, against scipy and the exact engine, and on claims that are just false."""

import copy
import json
from dataclasses import asdict
from fractions import Fraction

import pytest
from flint import arb, ctx
from scipy import stats

import bounds
import mixbounds
import verify
from bounds.certificates.floor.sizes import find_floor
from bounds.inputs import Mixture, Rates
from mixbounds import second_checker as checker

USUAL = {"alpha": "0.05", "beta": "0.2", "density": "gaussian", "sigma": "1"}
SHARP = {
    "n": 4,
    "level": "0.0259854",
    "lower_thresholds": ["3.961", "1.831"],
    "upper_thresholds": ["3.9704", "1.8418"],
    "resolution": 8,
}


@pytest.fixture(autouse=True)
def keep_precision():
    with ctx.workprec(96):
        yield


def verdicts(answer):
    return {verdict for _, verdict, _ in checker.verdicts(answer, [], {})} - {"not covered"}


def saved(result):
    return json.loads(mixbounds.show(result).json(), parse_float=str)


def altered(answer, path, value):
    changed = place = copy.deepcopy(answer)
    *keys, last = path.split("/")
    for key in keys:
        place = place[key]
    place[last] = value
    return changed


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("gaussian", stats.norm),
        ("laplace", stats.laplace),
        ("logistic", stats.logistic),
        ("cauchy", stats.cauchy),
        ("t:2.5", stats.t(2.5)),
        ("gennorm:0.7", stats.gennorm(0.7)),
    ],
)
def test_its_densities_are_scipys(name, law):
    null = checker.Law(name, (1, 0))
    for x in (-3.5, 0.25, 9):
        assert float(null.above(arb(x))) == pytest.approx(law.sf(x), rel=1e-10, abs=0)
        assert float(null.height(arb(x))) == pytest.approx(law.pdf(x), rel=1e-10, abs=0)
    assert float(null.cut(arb(1) / 1024, -1)) == pytest.approx(law.ppf(1 / 1024), rel=1e-9)


@pytest.mark.parametrize(("a", "b"), [(1, 4), (300, 1), (2**16, 10**5)])
def test_its_beta_probabilities_enclose_scipys_narrowly(a, b):
    for chance in (1e-13, 0.01, 0.5, 0.999):
        p = arb(stats.beta.ppf(chance, a, b))
        ball, true = checker.Beta(a, b).below(p, 1 - p), stats.beta.cdf(float(p), a, b)
        assert ball.overlaps(arb(true, 1e-9 * true)) and ball.rad() < 1e-3 * min(true, 1 - true)


@pytest.mark.parametrize(
    "scenario",
    [{"n": 8, "density": "laplace"}, {"n": 21, "known_mean": True}],
    ids=["at a power of two", "with a known mean"],
)
def test_its_recursion_encloses_the_exact_power(scenario):
    qs = [checker.number(q) for q in verify.calibrate(**scenario).critical_values]
    exact = verify.power(eps=0.3, tau=3, **scenario)
    s = checker.Scenario(USUAL | exact.inputs)
    low, high = (checker.Recursion(s, s.mixture, up, 8).enclosure(qs) for up in (False, True))
    assert exact.power - 0.03 < low.lower() < exact.power < high.upper() < exact.power + 0.03


def test_theorem_6_1():
    answer = saved(bounds.check(n=1230, eps=0.25, tau=4, sigma=2))
    assert verdicts(answer) == verdicts(saved(bounds.check(n=1229, eps=0.25, tau=2))) == {"holds"}
    changes = {
        "verdict": "fails",
        "status": "silent",
        "ranks": [64, 128],
        "k": 32,
        "witness": "3.3",
    }
    for name, value in (changes | {"best_power": "0.801"}).items():
        assert verdicts(altered(answer, f"theorems/6.1/{name}", value)) == {"fails"}, name
    assert verdicts(altered(answer, "inputs/n", "1229")) == {"fails"}


def test_one_rank():
    answer = saved(verify.size(eps=0.25, tau=3, only="proved"))
    assert verdicts(answer) == {"holds"}
    changes = {"n": 23, "k": 4, "q": "4.25", "level": "0.013", "power_enclosure": ["0.81", "0.9"]}
    for name, value in changes.items():
        assert verdicts(altered(answer, f"proved/certificate/{name}", value)) == {"fails"}, name
    for name, value in {"tau": "2.95", "alpha": "0.049", "beta": "0.19"}.items():
        assert verdicts(altered(answer, f"inputs/{name}", value)) == {"fails"}, name


def test_the_whole_test():
    proved = {"grade": "certified", "n": 4, "certificate": SHARP}
    answer = {"inputs": USUAL | {"eps": "0.4", "tau": "5"}, "proved": proved}
    assert verdicts(answer) == {"holds"}
    changes = {"proved/n": 5, "proved/certificate/level": "0.0264", "inputs/alpha": "0.047"}
    for path, value in (changes | {"inputs/tau": "4.5"}).items():
        assert verdicts(altered(answer, path, value)) == {"fails"}, path


def floor(mixture, rates, n, inputs, **hints):
    certificate = asdict(find_floor(mixture, rates).certificate) | hints
    part = {"grade": "certified", "n": n, "certificate": certificate}
    return verdicts({"inputs": USUAL | inputs, "impossible_below": n, "impossible": part})


def test_the_floor_is_confirmed_and_one_more_is_not():
    mixture, rates, inputs = Mixture.read(0.25, 2), Rates.read(0.05), {"eps": "0.25", "tau": "2"}
    assert floor(mixture, rates, 33, inputs) == {"holds"}
    assert floor(mixture, rates, 34, inputs, terms=12) == {"undecided"}
    # Each of these nulls would prove more, but is not a null of the question.
    assert floor(mixture, rates, 33, inputs | {"known_mean": "true"}) == {"fails"}
    assert floor(mixture, rates, 34, inputs, scale="1.3") == {"fails"}


@pytest.mark.parametrize(
    ("eps", "tau", "rate", "bound"),
    [("0.01", "30", "0.05", "counting"), ("0.3", "1", "1e-300", "renyi")],
)
def test_the_floors_for_the_corners(eps, tau, rate, bound):
    mixture, rates = Mixture.read(eps, tau), Rates(Fraction(rate), Fraction(rate))
    found, inputs = (
        find_floor(mixture, rates),
        {"eps": eps, "tau": tau, "alpha": rate, "beta": rate},
    )
    assert found.certificate.bound == bound
    assert floor(mixture, rates, int(found.observations) + 1, inputs) == {"holds"}
    assert floor(mixture, rates, int(found.observations) + 2, inputs) == {"undecided"}


def test_a_class_has_the_floor_of_a_member():
    answer = saved(verify.size(rho=1, M=3, test="variance", only="floor"))
    assert verdicts(answer) == {"holds"}
    for path, value in {"inputs/rho": "1.0001", "inputs/M": "1.9", "floor/tau": "1.9"}.items():
        assert verdicts(altered(answer, path, value)) == {"fails"}, path


def test_a_part_makes_the_claim_of_its_key_whatever_it_holds():
    answer = saved(verify.size(eps=0.25, tau=3, only="impossible"))
    assert verdicts(answer | {"proved": answer["impossible"], "impossible": None}) == {"fails"}
    paper = {"grade": "certified", "n": 100, "n_stable": 406, "verdict": "fails"}
    assert verdicts({"inputs": answer["inputs"], "paper": paper}) == {"fails"}
    own = {"paper": paper | {"n": 406, "inputs": answer["inputs"]}}
    assert "undecided" in verdicts(own | {"inputs": answer["inputs"] | {"beta": "0.001"}})


def test_it_names_each_field_that_it_did_not_decide():
    paper = {"grade": "certified", "tau": "3", "power": "0.999"}
    answer = {"inputs": USUAL | {"n": "406", "eps": "0.25"}, "paper": paper, "hopeless": True}
    lines = [line for line in checker.verdicts(answer, [], {}) if line[1] != "holds"]
    assert [(path, words) for path, _, words in lines] == [
        (["hopeless"], "all of it"),
        (["paper"], "its power"),
    ]


def test_no_input_stands_in_for_a_saved_power():
    answer = saved(verify.power(n=3, eps=0.25, tau=2, known_mean=True, method="certify"))
    assert verdicts(answer) == {"holds"}
    assert verdicts(altered(answer | {"power": "0.99"}, "inputs/beta", "0.9")) == {"fails"}
    assert verdicts(altered(answer, "inputs/known_mean", "True")) == {"fails"}


def test_it_refuses_a_key_that_is_there_twice(tmp_path):
    path = tmp_path / "answer.json"
    path.write_text('{"paper": {"grade": "certified", "n": 5, "n": 1230}}')
    with pytest.raises(ValueError, match="same key twice"):
        checker.main(path)


def test_it_says_that_it_does_not_cover_a_density_named_as_scipys():
    answer = saved(verify.size(eps=0.25, tau=4, density="scipy:laplace:0:2", only="paper"))
    ((_, verdict, words),) = checker.verdicts(answer, [], {})
    assert verdict == "not covered" and "density named scipy:laplace:0:2" in words


def test_it_passes_no_file_in_which_it_checked_nothing(tmp_path, capsys):
    path = tmp_path / "answer.json"
    path.write_text(mixbounds.show(bounds.class_size(rho=0.1, M=1)).json())
    assert checker.main(path) == 1
    assert capsys.readouterr().out.count("not covered") == 4
