"""The report, in a real browser."""

import os
import re
import shlex
from functools import partial

import pytest

import mixbounds
import verify
from mixbounds.aside import started
from mixbounds.cli.main import run
from mixbounds.render import html, latex, markdown
from mixbounds.render.blocks import Table, Text


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    assert run([*["report", "--n", "2000", "--eps", "25%", "--tau", "2", "--out"], str(path)]) == 0
    return path


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr("mixbounds.page.sections._picture", lambda *_: "")
    monkeypatch.setattr("mixbounds.plots.sample_size.drawing", lambda *_: None)


def test_it_is_whole_offline_and_fits_a_desktop_and_a_phone(report, browser):
    for width in (1200, 360):
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
        requests = []
        page.on("request", lambda request, seen=requests: seen.append(request.url))
        page.goto(report.as_uri())
        assert [it for it in requests if not it.startswith("data:")] == [report.as_uri()]
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        curve = page.locator("#power-curve img")
        assert (
            0.85 < curve.evaluate("it => it.width / it.naturalWidth") <= 1
        )  # its text can be read
        fraction = page.locator("mfrac").locator("visible=true").first
        top, bottom = (it.bounding_box() for it in fraction.locator("> *").all())
        assert top["y"] + top["height"] <= bottom["y"] + 1
    assert (
        page.locator(".summary .number", has_text="e-").first.evaluate(
            "it => getComputedStyle(it).whiteSpace"
        )
        == "nowrap"
    )
    assert "\\" not in page.inner_text("main")
    assert "ranks 64, 128, 256" in page.inner_text("#conditions")
    assert {"33", "49", "1,230"} < set(page.locator("#sample-sizes td").all_inner_texts())
    assert "0.10109" in page.text_content("#proof")
    assert f"mixbounds {mixbounds.__version__}" in page.inner_text("#methods")
    command = shlex.split(page.locator("pre").first.inner_text())
    again = report.with_name("again.html")
    assert run([*command[1:-1], str(again)]) == 0
    assert again.read_bytes() == report.read_bytes()


def test_a_scenario_out_of_reach_still_gets_a_page_that_claims_nothing():
    page = mixbounds.report(n=10**20, eps=1e-6, tau=0.01, density="laplace")
    assert "real power is not computed" in page
    assert "could not be computed" in page and "its power is" not in page
    assert "guarantees power" not in page


def test_without_n_it_is_a_plan_that_leads_with_the_n_to_use(shared_answers, no_pictures):
    page = mixbounds.report(eps=0.4, tau=4)
    n = verify.size(eps=0.4, tau=4).exact.n_stable
    assert re.search(rf'class="summary"><p>Plan with n = {n}:', page)
    assert "We will use" in page and 'id="conditions"' not in page


def test_every_renderer_escapes_text():
    text = "<script>$x$ & 5% *a*"
    document = [Text(text), Table((text,), [(text, text), text])]
    assert "<script>" not in html.render(document) + markdown.render(document)
    assert "$" not in markdown.render(document)
    assert latex.render(document).count(r"\$x\$ \& 5\%") == 5


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"n": 30, "sigma": "unknown", "replicates": 500}, "We will use the Shapiro-Wilk test"),
        ({"n": 3, "test": "variance"}, "That falls short of the target, 0.8."),
        ({"known_mean": True, "sharp": True}, "certified by interval arithmetic"),
        ({"eps": None, "tau": None, "rho": 3, "M": 4}, "every mixture with τ ≤ 4"),
    ],
)
@pytest.mark.usefixtures("shared_answers")
def test_it_plans_for_any_test_and_its_command_makes_it_again(monkeypatch, tmp_path, given, words):
    monkeypatch.setattr("mixbounds.page.sections._picture", lambda *_: "")
    page = mixbounds.report(**{"eps": 0.4, "tau": 4} | given)
    assert words in re.sub("<[^>]*>", "", page) and "We used" not in page
    monkeypatch.setattr("mixbounds.plots.sample_size.drawing", lambda *_: None)  # once is enough
    command = shlex.split(re.search("<pre>(.*?)</pre>", page)[1])
    assert run([*command[1:-1], str(tmp_path / "again.html")]) == 0
    assert (tmp_path / "again.html").read_text("utf-8") == page


def test_it_cites_and_offers_to_recheck_only_what_it_has(no_pictures):
    page = mixbounds.report(n=9, eps=0.4, tau=4, test="variance")
    assert "recheck size.json" in page and "recheck power.json" not in page
    assert "Bernoulli" not in page


def test_a_second_process_that_dies_is_an_error():
    with pytest.raises(ChildProcessError), started(partial(os._exit, 1), aside=True) as result:
        result()
