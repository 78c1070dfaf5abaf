"""The references come from a separate program, which scanned each class's edge."""

import pytest

import bounds
import mixbounds
import verify


def said(result):
    return " ".join(str(mixbounds.show(result)).split())


def test_sizes_where_the_spacing_test_wins():
    found = verify.size(rho=0.3, M=6)
    assert (found.floor.n, found.exact.n_stable, found.variance.n) == (186, 261, 347)
    assert 347 <= found.proved.n <= 1.02 * 347 and found.proved.certificate.verdict
    assert (found.impossible_below, found.theorems["P3.1"].n) == (2, 94_285)
    assert found.variance.tau == 6 and 1.2 < found.exact.tau < 2  # an end, and the inside
    member = {"eps": found.floor.eps, "tau": found.floor.tau}
    assert verify.size(**member, only="floor").impossible_below == 186
    assert "Plan with n = 261" in said(found) and "n = 261 obs" in mixbounds.show(found).methods()
    curves = {it.get_label(): it.get_ydata() for it in mixbounds.plot(found).axes[0].lines}
    assert min(curves["spacing test"]) == pytest.approx(0.8, abs=1e-3)
    assert min(curves["variance test"]) < 0.75 < 0.85 < min(curves["ceiling on all tests"])


def test_separations_and_their_figure():
    table = verify.sweep(verify.detect, n=[100, 1000], M=1)
    hopeless, found = table.results
    assert said(hopeless).startswith("No ρ is enough") and hopeless.exact.rho is None
    assert 0.99 * 0.11645 <= found.floor.rho <= 0.11645
    assert (found.variance.rho, found.exact.rho) == pytest.approx((0.11729, 0.145), rel=1e-3)
    assert found.variance.rho <= found.proved.rho <= 1.02 * found.variance.rho
    assert f"lies between ρ = {found.floor.rho} and {found.proved.rho} (certified)" in said(found)
    assert 0 <= bounds.rho_star(n=1000, M=1) - found.theorems["3.1"].rho < 1e-5
    assert 0 <= found.theorems["P3.1"].rho - bounds.variance_constant(M=1) / 1000**0.5 < 1e-4
    assert 0 <= found.theorems["3.2"].rho - bounds.spacing_separation_required(n=1000, M=1) < 1e-3
    drawn = [line.get_ydata()[-1] for line in mixbounds.plot(table).axes[0].lines]
    assert sorted(drawn)[:5] == pytest.approx([0.70, 3.68, 3.71, 4.59, 13.9], rel=0.005)


def test_powers():
    found = verify.power(n=260, rho=0.3, M=6)
    assert (found.power, found.variance.power) == pytest.approx((0.79854, 0.72398), abs=3e-4)
    assert found.power == verify.power(n=260, eps=found.worst.eps, tau=found.worst.tau).power
    assert found.variance.power - 0.01 < found.proved.power <= found.variance.power
    assert found.power < found.floor.power < 1


def test_the_papers_power_is_put_back():
    found = verify.power(n=19_197, rho=0.1, M=1, test="variance").theorems
    assert found["P3.1"].power == pytest.approx(0.8, abs=1e-4)
    most = verify.power(n=48, rho=0.1, M=1, test="variance").theorems["3.1"].power
    assert most < 0.8 and bounds.rho_star(n=48, M=1, power=most) > 0.1


def test_a_class_in_the_users_units():
    plain, scaled = (
        verify.size(rho=0.5 * s**2, M=3 * s, sigma=s, test="variance") for s in (1, 10)
    )
    assert (plain.floor.n, plain.exact.n) == (scaled.floor.n, scaled.exact.n) == (68, 93)
    assert (plain.proved.n, 10 * plain.exact.tau) == (scaled.proved.n, scaled.exact.tau)


def test_a_class_of_one_mixture_is_that_mixture():
    found = verify.size(rho=4, M=4)
    assert found.exact.n_stable == verify.size(eps=0.5, tau=4, only="exact").exact.n_stable
    assert "the class holds one mixture" in said(found)


def test_other_densities_get_what_holds_and_reasons_for_the_rest():
    logistic, cauchy = (verify.size(rho=6, M=7, density=it) for it in ("logistic", "cauchy"))
    assert logistic.floor.n <= logistic.exact.n and "Gaussian" in logistic.variance.reason
    assert "log-concave" in cauchy.exact.reason and "Gaussian only" in cauchy.proved.reason


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"rho": 0.3}, "the class is empty"),
        ({"eps": 0.1}, "give one or the other"),
        ({"known_mean": True}, "give eps and tau"),
        ({"test": "ks"}, "spacing and variance only"),
        ({"sharp": True}, "leave it out"),
        ({"rho": None}, "`detect` solves for it"),
    ],
)
def test_refusals(options, problem):
    with pytest.raises(bounds.InputError, match=problem):
        verify.size(**{"rho": 0.1, "M": 1} | options)


def test_theorem_3_2_is_not_claimed_of_one_rank():
    given = {"n": 12, "rho": 4, "M": 4, "only": "paper"}
    assert set(verify.power(**given).theorems) - set(verify.power(**given, k=1).theorems) == {"3.2"}
