"""Saved answers hold as they are, and are refused once any field says a little too much."""

import copy
import json
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

import bounds
import mixbounds
import verify
from bounds.certificates.floor.closed_forms import is_hopeless
from bounds.inputs import Mixture

SAVED = Path(__file__).with_name("saved")
RELEASED = sorted(path for path in SAVED.glob("*/*.json") if path.stem != "member")
CLASS = {"rho": 1, "M": 3, "test": "variance"}
ANSWERS = {
    "check": lambda: bounds.check(n=2000, eps=0.25, tau=4, sigma=2),
    "check, silent": lambda: bounds.check(n=100, eps=0.01, tau=0.2, M=1),
    "member": lambda: bounds.membership(n=2000, eps=0.25, tau=2),
    "member of one set": lambda: bounds.membership(n=200, eps=0.25, tau=2, k=30, rho=0.3),
    "size": lambda: verify.size(eps=0.25, tau=3),
    "size, sharp": lambda: verify.size(eps=0.4, tau=5, sharp=True, only="proved"),
    "section 3": lambda: bounds.class_size(rho=0.1, M=1),
    "detect, tau": lambda: verify.detect(n=600, eps=0.25, only="paper"),
    "detect, eps": lambda: verify.detect(n=30, tau=3, only="impossible"),
    "detect, proved": lambda: verify.detect(n=30, eps=0.3, only="proved", density="cauchy"),
    "detect, hopeless": lambda: verify.detect(n=100, eps=0.005),
    "class, n": lambda: verify.size(**CLASS),
    "class, rho": lambda: verify.detect(n=3000, M="1/3", test="variance", only="floor"),
    "class, power": lambda: verify.power(n=200, rho=1, M="7/3", test="variance"),
    "power": lambda: verify.power(n=5, eps=0.25, tau=4, sigma=2, known_mean=True, method="certify"),
    "compare, n": lambda: verify.compare(eps=0.4, tau=3, tests="variance"),
    "compare, power": lambda: verify.compare(n=5, eps=0.4, tau=3, tests="variance"),
    "calibrate": lambda: verify.calibrate(n=5, sigma=2, known_mean=True, method="certify"),
}
SAY_NOTHING = {
    *("format_version", "title", "conclusion", "notes", "remark", "reason", "grade", "range_grade"),
    *("sd", "method", "resolution", "depth", "solved_for", "hopeless", "largest_rho", "n_planned"),
    *("bound_grade", "rows", "best", "seed"),
}
"""Labels, sentences and hints: no change to one makes a claim say more."""


@cache
def saved(name):
    return json.loads(mixbounds.show(ANSWERS[name]()).json())


def altered(answer, path, value):
    changed = place = copy.deepcopy(answer)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return changed


def alone(answer, path):
    """Without the other parts, which only take time."""
    floor = {"impossible", "impossible_below", "3.1"}
    parts = {*floor, "proved", "paper", "floor", *answer.get("theorems", ())}
    own = path[1] if path[0] == "theorems" else path[0]
    others = parts - (floor if own in floor else {own}) if own in parts else set()

    def without(fields):
        return {key: it for key, it in fields.items() if key not in others}

    return without(answer) | (
        {"theorems": without(answer["theorems"])} if "theorems" in answer else {}
    )


def passes(answer):
    return bool(mixbounds.recheck(answer).verdict)


def is_refused(answer):
    """For a claim that does not hold, and not for want of claims."""
    try:
        return not all(claim.verdict for claim in mixbounds.recheck(answer).claims)
    except bounds.InputError:
        return True


def certified_fields(part, path=()):
    certified = part.get("grade", "certified") == "certified"
    if "bound" not in part:
        for key, value in part.items():
            items = enumerate(value) if isinstance(value, list) else ()
            if isinstance(value, dict) and key != "inputs":
                yield from certified_fields(value, (*path, key))
            elif key == "hypotheses":
                for index, item in items:
                    yield from certified_fields(item, (*path, key, index))
            elif certified and key not in (*SAY_NOTHING, "inputs") and value not in (None, []):
                yield (*path, key), value


def times(value, factor):
    return type(value)(float(Fraction(str(value)) * Fraction(factor)))


def falsehoods(path, value):
    """The least changes that make a field false. An unknown field is an error."""
    name, is_floor = (
        path[-1],
        any(str(it).startswith(("impossible", "3.1", "floor")) for it in path),
    )
    match name:
        case "n" | "impossible_below" if is_floor:
            return [value + 1]
        case "n" | "holds_first" | "k":
            return [value - 1, value + 1]
        case "n_stable" | "holds_from":
            return [value - 1]
        case "holds_up_to":
            return [value + 1]
        case "threshold" if "certificate" in path:
            return [times(value, "0.999")]
        case "left" | "right" | "margin" | "mass" | "required" | "threshold" if value != "inf":
            return [str(Decimal(value) + Decimal(1).scaleb(Decimal(value).as_tuple().exponent))]
        case "verdict":
            return [it for it in ("holds", "fails", "undecided") if it != value]
        case "status" | "statement" | "relation" | "left" | "right":
            return ["vacuous" if value != "vacuous" else "silent"]
        case "depends_on_n" | "finite":
            return [not value]
        case "covers_range":
            return [] if value else [True]
        case "names" | "ranks":
            return [value[1:], [*value, value[-1] * 2]]
        case "eps" | "tau" if path[0] == "floor":
            return [times(value, "0.95")]  # which takes the member out of the class
        case "eps" | "tau" | "rho":
            return [times(value, "1.001" if is_floor else "0.95")]
        case "best_power":
            return [str(Decimal(value) + Decimal("0.0001"))]
        case "ceiling":
            return [value - (0.0001 if round(value, 4) == value else 0.01)]
        case "witness":
            return [str(Decimal(value) + 3)]
        case "level":
            return [times(value, "0.99")]
        case "power" if "certificate" in path:  # it stops refining at the target
            return [str(verify.power(n=saved("class, n")["proved"]["n"], **CLASS).power + 1e-4)]
        case "power" if is_floor:
            return [times(value, "0.99")]
        case "bonferroni_level" | "power" | "alpha" | "alpha_n" | "M":
            return [times(value, "1.01")]
        case "q":
            return [times(value, "0.98"), times(value, "1.02")]
        case "error":
            return [value / 4]
        case "null_enclosure" | "power_enclosure" | "interval" | "alpha_n_interval":
            return [[value[1], value[1]], [value[0], value[0]]]
        case "lower_thresholds" | "upper_thresholds" | "critical_values" | "critical_value_errors":
            factor = {"l": "1.002", "u": "0.998"}.get(name[0], "0.25" if "err" in name else "0.999")
            return [[*value[:i], times(it, factor), *value[i + 1 :]] for i, it in enumerate(value)]
        case "critical_value_intervals":
            return [[[value[0][end]] * 2, *value[1:]] for end in (0, 1)]
    raise AssertionError(f"{path} is certified: make recheck decide it, and falsify it here")


@pytest.mark.parametrize("name", ANSWERS)
def test_an_answer_holds_until_any_field_is_made_false(name):
    answer = saved(name)
    assert mixbounds.recheck(answer).verdict == "holds"

    changes = [(at, it) for at, value in certified_fields(answer) for it in falsehoods(at, value)]
    assert changes
    for part in {at[:2] if at[0] == "theorems" else at[:1] for at, _ in changes}:
        assert not is_refused(alone(answer, part)), part
    for at, value in changes:
        assert is_refused(altered(alone(answer, at), at, value)), (at, value)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("check", {"n": "2001", "eps": "0.2501", "tau": "4.001", "M": "4.01", "sigma": "2.001"}),
        ("member", {"alpha": "0.0501", "beta": "0.2001", "density": "t:1000", "k": "64"}),
        ("size, sharp", {"tau": "4.5", "eps": "0.3", "alpha": "0.049", "beta": "0.1"}),
        ("size, sharp", {"known_mean": "true", "test": "ks", "sigma": "unknown", "k": "1"}),
        ("detect, eps", {"n": "31", "tau": "3.001", "known_mean": "true", "beta": "0.201"}),
        ("section 3", {"rho": "0.1001", "M": "1.001", "density": "laplace"}),
        ("power", {"true_sigma": "2.1", "use_t": "true", "n": "6", "known_mean": "false"}),
    ],
)
def test_an_answer_is_refused_for_other_inputs(name, changes):
    for key, value in changes.items():
        assert is_refused(altered(saved(name), ("inputs", key), value)), key


def test_a_claim_is_refused_when_its_certificate_is_altered_to_suit():
    for name, key in (("size", "proved"), ("size, sharp", "proved")):
        n = saved(name)[key]["n"] - 1
        answer = altered(altered(saved(name), (key, "n"), n), (key, "certificate", "n"), n)
        assert is_refused(answer)
    answer = altered(saved("size"), ("proved", "n_stable"), saved("size")["proved"]["n"])
    assert mixbounds.recheck(answer).verdict == "undecided"


def test_a_certificate_or_hypothesis_cannot_bring_inputs_of_its_own():
    answer = altered(saved("size"), ("proved", "certificate", "inputs"), saved("size")["inputs"])
    forged = {"inputs": answer["inputs"] | {"beta": "0.001"}, "proved": answer["proved"]}
    assert mixbounds.recheck(forged).verdict == "fails"
    answer = saved("section 3")
    assert is_refused(
        altered(answer | {"impossible_below": 99}, ("theorems", "inputs"), answer["inputs"])
    )
    at, fainter = ("theorems", "6.1", "hypotheses", -1, "inputs"), {"tau": "0.1"}
    assert is_refused(altered(alone(saved("check"), at), at, saved("check")["inputs"] | fainter))


@pytest.mark.parametrize(
    ("name", "path", "changes"),
    [
        ("check", ("theorems", "3.2"), {"verdict": "holds", "solved_for": "tau"}),
        ("check", ("theorems", "3.2"), {"verdict": "holds", "holds_from": 1}),
        ("check", ("theorems", "3.2"), {"verdict": "holds", "grade": False}),
        ("check", ("theorems", "3.2"), {"level": "0.9", "best_power": "0.99"}),
        ("check", ("theorems", "3.2"), {"verdict": ...}),
        ("section 3", ("theorems", "3.2"), {"n": ..., "n_stable": ...}),
        ("section 3", (), {"impossible_below": 5000, "theorems": {"3.2": {"grade": "exact"}}}),
        ("size", (), {"impossible_below": 5000, "impossible": None, "proved": None}),
        ("size", ("impossible",), {"power": 0.1}),
        ("detect, tau", ("paper",), {"n_stable": 2}),
        ("detect, tau", (), {"solved_for": ..., "ceiling": 0.1}),
        ("detect, tau", (), {"solved_for": "eps"}),
        ("detect, eps", ("inputs",), {"known_mean": "True"}),
        ("class, rho", (), {"largest_rho": 0.001}),
        ("power", (), {"alpha_n": 0.04}),
        ("power", (), {"alpha_grade": "certified"}),
        ("calibrate", (), {"spacing_thresholds": [1, 1]}),
        ("calibrate", (), {"bonferroni_level": "1e400"}),
    ],
)
def test_no_field_that_is_added_or_removed_lets_a_false_number_pass(name, path, changes):
    answer = place = copy.deepcopy(alone(saved(name), path) if path[1:] else saved(name))
    for key in path:
        place = place[key]
    for key, value in changes.items():
        place[key] = value
        if value is ...:
            del place[key]
    assert is_refused(answer)


def test_a_range_of_weights_ends_at_one_half():
    answer = json.loads(mixbounds.show(verify.detect(n=600, tau=4, only="paper")).json())
    assert "every larger ε up to 1/2" in mixbounds.recheck(answer).claims[0].statement
    assert is_refused(altered(answer, ("paper", "eps"), 0.6))


def test_a_count_that_equals_beta_is_hopeless_unless_the_components_can_part():
    """Of three points at ε = 1/2, a quarter of the samples are pure, and 0.8/4 is β."""
    answer, rate = verify.detect(n=3, eps=0.5, alpha=0.2), Fraction(1, 5)
    assert answer.hopeless and mixbounds.recheck(answer).verdict == "holds"
    parted = Mixture.read(0.5, 3, "scipy:uniform:-1:2")
    assert not is_hopeless(parted, 3, rate, rate, known_mean=False)


def test_a_densitys_own_scale_counts_once():
    answer = saved("size") | {"proved": None}
    scaled = answer["inputs"] | {"density": "scipy:norm:0:2", "sigma": "3"}
    assert passes(answer | {"inputs": scaled | {"tau": "18"}})
    assert is_refused(answer | {"inputs": scaled | {"tau": "36"}})


def test_a_theorem_is_not_silenced_by_a_smaller_level():
    forged = json.loads(mixbounds.show(bounds.check(n=1300, eps=0.25, tau=2, alpha=1e-4)).json())
    forged["inputs"]["alpha"] = "0.05"
    assert "below α/K" in mixbounds.recheck(forged).claims[0].reason


def test_a_level_above_alpha_over_k_must_be_proved_below_alpha_n():
    answer = json.loads(mixbounds.show(verify.check(n=4, eps=0.5, tau=3, use_alpha_n=True)).json())
    assert mixbounds.recheck(answer).verdict == "holds"
    too_high = str(round(1.01 * verify.calibrate(n=4).alpha_n, 6))
    claims = mixbounds.recheck(altered(answer, ("theorems", "6.1", "level"), too_high)).claims
    assert [it.verdict for it in claims if "at most α_n" in it.statement] == ["fails"]


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("size", ("paper", "n_stable"), 10**6),
        ("check", ("theorems", "6.1", "best_power"), "0.9"),
        ("check", ("theorems", "6.1", "witness"), "3.2"),
        ("size", ("proved", "certificate", "null_enclosure"), ["0.001", "0.0125"]),
        ("detect, eps", ("impossible_below", "eps"), 0.01),
    ],
)
def test_a_weaker_claim_still_holds(name, path, value):
    assert passes(altered(saved(name), path, value))


def test_no_value_is_enough_is_a_claim_too():
    answer = altered(saved("detect, tau"), ("paper", "tau"), None)
    for reason in ("no shift is enough for any test", "no shift up to 10^6 σ is enough"):
        assert is_refused(altered(answer, ("paper", "reason"), reason))
    assert is_refused(altered(saved("detect, tau"), ("hopeless",), True))
    assert is_refused(altered(saved("size"), ("paper",), {"grade": "certified", "n": None}))


def test_nothing_certified_is_passed_over():
    answer = saved("size")
    assert set(mixbounds.recheck(answer).not_checked) == {"exact", "variance", "sigma_tolerance"}
    for path, value in ((("exact", "grade"), "certified"), (("new",), [[{"grade": "certified"}]])):
        result = mixbounds.recheck(altered(answer, path, value))
        assert result.verdict == "undecided"
        assert [it.where[:3] for it in result.claims if not it.verdict] == [path[0][:3]]
    assert is_refused(altered(answer, ("proved", "n"), None))
    assert is_refused(altered(saved("detect, eps"), ("inputs", "eps"), "0.4"))


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_what_a_release_saved_holds(path):
    result = mixbounds.recheck(path)
    assert result.verdict == "holds"
    assert set(result.not_checked.values()) <= {"is graded exact", "is a sentence"}


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0"])
def test_the_releases_saved_membership_without_its_inputs(release):
    answer = json.loads((SAVED / release / "member.json").read_text("utf-8"))
    (claim,) = mixbounds.recheck(answer).claims
    assert claim.verdict == "undecided" and "without its inputs" in claim.reason
    assert passes(answer | {"inputs": saved("member")["inputs"]})
