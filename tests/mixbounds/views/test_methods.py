import pytest

import mixbounds
import verify


def paragraph(result):
    return mixbounds.show(result).methods()


def test_a_plan_is_in_the_future_tense_and_names_the_n_to_use():
    text = paragraph(verify.size(eps=0.25, tau=2, power=0.875, only="exact"))
    assert text.startswith("We will use the spacing test") and "We will take n = 66 " in text
    assert "used the" not in text and "Theorem" not in text


@pytest.mark.parametrize(
    ("n", "verdict"), [(500, "does not guarantee power 0.8"), (2000, "guarantees power at least")]
)
def test_a_check_gives_the_verdict_of_theorem_6_1(n, verdict):
    text = paragraph(verify.check(n=n, eps=0.25, tau=2))
    assert f"Theorem 6.1 {verdict}" in text and text.count(f"n = {n:,}") == 1


def test_a_test_of_data_gives_its_decision():
    result = verify.mixture_test([0.3, -0.9, 0.1, 1.2, -0.4, 5.1, 4.4], sigma=1, test="variance")
    assert "We used the variance test at level" in paragraph(result)
    assert "it rejected the null hypothesis, with p = " in paragraph(result)


def test_a_table_has_no_paragraph(cli):
    assert "one scenario" in cli("size --eps 0.25 --tau 2,3 --methods").err


def test_a_size_that_was_not_sought_is_not_said_to_be_missing():
    text = paragraph(verify.size(eps=0.25, tau=2, only="impossible"))
    assert "No sample size was found" not in text and "fewer than 33" in text


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("size --eps 0.25 --tau 2", "At n = 38 the variance test has that power"),
        ("size --rho 0.5 --M 3", "At n = 93 the variance test has that power"),
        ("detect --n 30 --eps 0.4", "the variance test has power 0.8 against a share ε = 0.4"),
        ("detect --n 100 --M 3", "the variance test has power 0.8 against every mixture"),
    ],
)
def test_the_one_answer_that_was_asked_for_is_in_the_paragraph(cli, line, words):
    assert words in " ".join(cli(line, "--only", "variance", "--methods").out.split())
