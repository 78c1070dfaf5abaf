import csv

import numpy as np
import pytest
from scipy import special

GAP_OF_2 = pytest.approx(special.erfc(1), rel=1e-5)


@pytest.fixture
def run(cli, tmp_path):
    def call(text, options, *more):
        (tmp_path / "data").write_text(text)
        return cli("test", tmp_path / "data", *options.split(), *more)

    return call


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1000000000000000063\n1000000000000000065\n", "--sigma 1"),
        ("1.0000000000000000000063\n1.0000000000000000000065\n", "--sigma 1e-22"),
        ("value,count\n0,1\n1,0\n2,1\n", "--sigma 1 --counts count"),
        ("beta,se\n0.5,0.5\n9,3\n1,NA\n", "--se se"),
        ("p\n0.15865525393145707\n0.8413447460685429\n", "--p-values"),
    ],
)
def test_two_values_2_sigma_apart(run, text, options):
    assert run(text, f"{options} --json").json["p_value"] == GAP_OF_2


def test_groups(run, tmp_path):
    text = "site,x\na,0.5\nb,1.5\na,2.5\nb,10.5\nc,NA\n"
    first, second, empty = run(text, "--sigma 1 --by site --json").json["rows"]
    assert (first["group"], first["n"], first["p_value"]) == ("a", 2, GAP_OF_2)
    assert second["adjusted_p_value"] == pytest.approx(2 * special.erfc(4.5), rel=1e-5)
    assert (empty["p_value"], empty["missing"]) == (None, 1)
    out = run(text, "--sigma 1 --by site --adjust bh --plot", tmp_path / "a.svg").out
    assert "rejects in 1 of 2 groups" in out and "Benjamini-Hochberg" in out
    rows = csv.DictReader(run(text, "--sigma 1 --by site --csv").out.splitlines())
    assert [row["group"] for row in rows] == ["a", "b", "c"]


def test_a_column_named_like_p_values_gets_a_warning_at_any_sigma(run):
    assert "look like p-values" in run("P.Value\n0.31\n0.33\n", "--sigma 0.02").err


def test_methods_say_how_the_data_were_prepared(run):
    out = " ".join(run("b,se\n1,1\n9,3\nNA,1\n", "--se se --methods").out.split())
    assert "z = estimate / standard error" in out and "Missing values (1)" in out


COARSE = np.round(2 * np.random.default_rng(0).normal(size=400)) / 2
ROUNDED = "g,x\n" + "".join(f"a,{value}\n" for value in COARSE)
FINE = "".join(f"b,{value}\n" for value in np.random.default_rng(1).normal(size=400))


@pytest.mark.parametrize(
    ("text", "by"), [(ROUNDED, ""), (ROUNDED + FINE, "--by g")], ids=["one", "groups"]
)
def test_a_broken_level_goes_wherever_the_verdict_goes(run, text, by):
    for form in ("", "--methods", "--latex"):
        out = run(text, f"--sigma 1 {by} {form}").out
        assert "level is broken by rounding" in out.splitlines()[0]
        assert "real level is about 0.28" in " ".join(out.split())
    found = run(text, f"--sigma 1 {by} --json").json
    assert found["level_broken"] is True
    assert (found["cautions"][0]["kind"], found["cautions"][0]["message"]) == (
        "rounding",
        found["warnings"][0],
    )
    first, *others = csv.DictReader(run(text, f"--sigma 1 {by} --csv").out.splitlines())
    assert (first["level_broken"], first["cautions"]) == ("True", "rounding")
    assert [row["level_broken"] for row in others] == ["False"] * bool(by)


def test_methods_distrust_only_the_groups_whose_level_is_broken(run):
    out = " ".join(run(ROUNDED + FINE, "--sigma 1 --by g --methods").out.split())
    assert "cannot be trusted in 1 group: a. Sample a (n = 400) is rounded" in out


def test_methods_give_a_known_mean_that_was_left_at_0(run):
    assert "known location 0." in " ".join(
        run("0\n2\n", "--sigma 1 --known-mean --methods").out.split()
    )


def test_a_sound_level_raises_no_alarm(run):
    out = run(ROUNDED, "--sigma 1 --resolution 0.5").out
    assert out.startswith("The spacing test") and "with no resolution: A true σ" in out


def test_groups_of_two_columns(run):
    text = "site,sex,x\na,f,0.5\na,m,1.5\na,f,2.5\na,m,10.5\nb,f,1.5\nb,f,3.5\n"
    found = run(text, "--sigma 1 --by site --by sex --json").json
    assert [(row["group"], row["group_2"]) for row in found["rows"]] == [
        ("a, f", "f"),
        ("a, m", "m"),
        ("b, f", "f"),
    ]
    assert (found["rows"][2]["p_value"], found["inputs"]["by"]) == (GAP_OF_2, "site, sex")
    methods = " ".join(run(text, "--sigma 1 --by site --by sex --methods").out.split())
    assert "3 groups of n = 2" in methods and "rejected in 1 of those tested: a, m." in methods
    assert "--by age: no such column" in run(text, "--sigma 1 --by site --by age").err


def test_a_p_value_of_1_is_moved_in_by_its_own_digits(run):
    found = run("p\n0.5\n1.000\n", "--p-values --json").json
    assert found["spacings"] == pytest.approx([special.ndtri(0.9995)])


def test_logarithms_of_p_values_get_the_remedy(run):
    assert "give 10^-x" in run("LOG10P\n0.3\n2.5\n", "--p-values").err
    assert "if these are logarithms" in run("LOG10P\n0.3\n0.5\n", "--p-values").out


def test_what_a_table_has_no_place_for_goes_to_standard_error(run):
    assert "note: Left out 1 missing value" in run("x\n1\nNA\n3\n", "--sigma 1 --csv").err


@pytest.mark.parametrize(
    ("array", "options", "said"),
    [
        ([1, np.inf], "--sigma 1", "holds inf at index 1"),
        ([[1, 2], [3, 0]], "--column 1 --se 2", "at index 1; a standard error must be positive"),
        (np.float32([1e4, 1e4 + 0.3, 1e4 + 1.7]), "--sigma 1", "may have lost digits"),
    ],
)
def test_an_npy_file_is_checked_as_its_array_would_be(cli, tmp_path, array, options, said):
    np.save(tmp_path / "data.npy", array)
    assert said in " ".join(cli(f"test {options}", tmp_path / "data.npy").err.split())


def test_a_bound_on_the_p_value_is_rounded_up(run):
    assert pytest.approx(0.00184, abs=1e-5) == 1 - 0.025 ** (1 / 2000)  # Clopper-Pearson, at 0
    options = "--sigma 1 --test ks --replicates 2000"
    assert "p < 0.0019 (simulated" in run("0.013\n90.17\n" * 9, options).out
    assert "< 0.0019" in run("g,x\n" + "a,0.013\na,90.17\n" * 9, f"{options} --by g").out


def test_a_bound_on_the_statistic_is_rounded_down(run):
    """Cut off at 1e100, the values have the variance 2/3 × 1e200."""
    out = run("-1e120\n0.1\n0.3\n1e120\n", "--sigma 1 --test variance").out
    assert "Statistic at least 6.66666e+199." in out


def test_long_labels_stay_apart(run):
    rows = (f"{'site ' * 9}{end},{x}\n" for end in "AB" for x in (0.3, 1.7))
    out = run("g,x\n" + "".join(rows), "--sigma 1 --by g").out
    assert "site A" in out and "site B" in out
