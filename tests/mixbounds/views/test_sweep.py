"""What a table says under its rows is true of each of them."""

from dataclasses import replace

import verify
from mixbounds import plot, show
from verify.planning.sweeps import Sweep

MIXTURE = {"eps": 0.4, "tau": 3}


def text(result):
    return " ".join(str(show(result)).split())


def test_a_standard_deviation_is_given_only_if_the_rows_share_it():
    given = {"n": 4, "density": "laplace", **MIXTURE}
    assert "one is 2.828" in text(verify.sweep(verify.power, **given, true_sigma=2, k=[1, 2]))
    assert "deviation" not in text(verify.sweep(verify.power, **given, true_sigma=[1, 2]))


def test_rows_that_were_found_in_different_ways():
    rows = [
        verify.power(n=n, **MIXTURE, replicates=it) for n, it in ((4, None), (5, 900), (6, 300))
    ]
    table = Sweep(("n",), tuple(rows))
    assert "300 to 900 replicates" in text(table)
    assert plot(table).axes[0].get_ylabel().endswith("(exact or simulated)")


def test_a_note_that_is_true_of_some_rows_says_so():
    table = verify.sweep(verify.size, rho=[3, 4], M=4, only="variance")
    assert "In some rows: ρ is M²/4" in text(table)
    table = verify.sweep(verify.size, rho=4, M=4, power=[0.8, 0.9], only="variance")
    assert "ρ is M²/4" in text(table) and "some rows" not in text(table)


def test_a_range_that_was_checked_reaches_the_table_and_the_csv(cli, monkeypatch):
    found = verify.size(**MIXTURE, test="variance", only="exact")
    found = replace(found, exact=replace(found.exact, n=31, n_stable=None, n_checked=(58, 70)))
    shown = text(Sweep(("tau",), (found,)))
    assert "31 (58)" in shown and "brackets hold the start of a run" in shown
    monkeypatch.setattr(verify, "size", lambda **given: found)
    row = dict(zip(*(it.split(",") for it in cli("size --csv").out.splitlines()), strict=True))
    assert (row["exact_checked_from"], row["exact_checked_to"]) == ("58", "70")
