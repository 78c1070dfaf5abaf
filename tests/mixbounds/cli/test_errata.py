import json
import re
from functools import partial

from verify.paper_errata import false_statements


def test_json_confirms_each_item(cli):
    items = cli("errata --json").json["errata"]
    assert [it["confirmed"] for it in items] == [True] * 12
    assert {it["grade"] for it in items} == {"certified", "exact", "simulated"}


def test_the_text_is_complete_and_fits_the_terminal(cli):
    out = cli("errata").out
    assert max(map(len, out.splitlines())) <= 80
    assert "The authors have not confirmed" in " ".join(out.split())
    for label in ("Printed:", "Counterexample (", "Repair:", "Effect:"):
        assert out.count(label) == 12
    order = [int(number) for number in re.findall(r"^(\d+)\. [A-Z]", out, re.MULTILINE)]
    assert order == list(range(1, 13))
    assert "The errors of substance are 1, 3, 4, 5, 6." in " ".join(out.split())


def test_the_latex_is_ascii(cli):
    out = cli("errata --latex").out
    assert out.isascii()
    assert out.count(r"\subsubsection*") == 12
    assert r"\surd" not in out and r"\_" not in out and r"\$" not in out


def test_an_item_that_is_not_reproduced_gives_exit_status_1(cli, monkeypatch):
    harmless = partial(false_statements.taylor_remainder, U="1")
    monkeypatch.setattr(false_statements, "ERRATA", (harmless,))
    outcome = cli("errata")
    assert outcome.status == 1
    assert "NOT CONFIRMED" in outcome.out
    assert json.loads(cli("errata --json").out)["errata"][0]["confirmed"] is False
