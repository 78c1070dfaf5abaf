import re

import pytest

import mixbounds
import verify

BETWEEN = "power can dip as n grows"


def said(cli, line):
    return " ".join(cli(f"size {line} --only exact").out.split())


def test_a_dip_inside_a_block_is_not_put_down_to_the_power_of_two_alone(cli):
    scenario = {"eps": 0.17, "tau": 9, "density": "cauchy"}
    assert verify.power(n=64, **scenario).power > 0.8 > verify.power(n=68, **scenario).power
    shown = said(cli, "--eps 0.17 --tau 9 --density cauchy")
    assert "50 is enough but 71 is not" in shown
    assert BETWEEN in shown


def test_the_gaussian_dips_only_where_it_gains_a_rank(cli):
    shown = said(cli, "--eps 0.25 --tau 2 --power 87.5%")
    assert "63 is enough but 65 is not: it gains a rank" in shown
    assert BETWEEN not in shown


@pytest.mark.parametrize("details", [False, True])
def test_hints_name_flags_in_a_terminal_and_arguments_in_python(cli, shared_answers, details):
    assert "--sharp" in cli("size --eps 0.25 --tau 2", *["--details"] * details).out
    shown = mixbounds.show(verify.size(eps="0.25", tau="2"), details=details).markdown()
    assert "sharp=True" in shown and not re.search(r"--[a-z]", shown)
