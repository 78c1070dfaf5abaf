"""The calculator in Chromium, at the width of a phone."""

import json
import re
import shlex
import threading
from contextlib import closing, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=120_000)
WIDTH, HEIGHT = 360, 640


@pytest.fixture
def page(browser, port):
    page, problems = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT}), []
    page.home, page.asked = f"http://127.0.0.1:{port}/", []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: problems.append(error))
    page.on("request", lambda it: page.asked.append(it.url))
    yield page
    page.close()
    assert not problems
    assert all(url.startswith((page.home, "data:", "blob:")) for url in page.asked)


def errors(page):
    expect(page.locator("[aria-busy]:not([hidden] *)")).to_have_count(0)
    return page.locator(".error:not(:empty):visible").all_inner_texts()


def filled(page, view):
    assert errors(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= WIDTH
    return page.inner_text(f"#{view}")


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).first.press("Enter")
    return Path(download.value.path()).read_text("utf-8")


def commands(page):
    return [shlex.split(line)[1:] for line in page.text_content("#commands pre").splitlines()]


def test_it_opens_on_the_idea_with_the_sliders_and_their_picture_on_one_screen(page):
    page.emulate_media(color_scheme="dark")
    page.goto(page.home)
    assert "spacing" in filled(page, "why") and page.is_visible("#why img")
    for part in page.locator("#real-power svg, [type=range]:visible").all():
        expect(part).to_be_in_viewport(ratio=1)
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(26, 26, 26)"


def test_a_link_leads_through_the_theorems_to_a_plan_and_back(page, cli):
    page.goto(f"{page.home}?view=check&n=2,000&eps=0.25&tau=2")
    assert "Theorem 6.1" in filled(page, "check") and "0.9265" not in filled(page, "check")
    page.press("#theorems details:last-of-type summary", "Enter")
    assert "0.9265" in filled(page, "check")
    assert downloaded(page, "Table (CSV)") == cli("", *commands(page)[-1], "--csv").out

    page.get_by_role("link", name="How many observations?").press("Enter")
    assert "n = 49" in filled(page, "size")
    assert (
        json.loads(downloaded(page, "Saved answer")) == cli("", *commands(page)[1], "--json").json
    )
    assert "Plan with n = 49" in downloaded(page, "Study plan")

    assert not any("compare" in url for url in page.asked)
    # The simulated tests would take seconds.
    page.route("**/compare?*", lambda it: it.continue_(url=f"{it.request.url}&tests=variance"))
    page.get_by_role("button", name="Compare the tests").press("Enter")
    assert "variance" in filled(page, "rivals")

    page.go_back()
    assert "0.9265" in filled(page, "check") and page.is_hidden("#size")


def test_the_switch_asks_about_a_class_and_draws_from_its_hardest_mixture(page, cli):
    page.goto(f"{page.home}?n=16&rho=2&M=4")
    page.get_by_label("One mixture").press("ArrowRight")
    found = cli("power --n 16 --rho 2 --M 4 --json").json
    shown = re.search(r"over the class is ([\d.]+)", filled(page, "real-power"))[1]
    assert float(shown) == pytest.approx(found["power"], abs=1e-3) and page.is_hidden("#eps")
    drawn = commands(page)[-1]
    assert drawn[0] == "sample"
    for name in ("eps", "tau"):
        assert float(drawn[drawn.index(f"--{name}") + 1]) == found["worst"][name]
    page.get_by_role("link", name="How many observations?").press("Enter")
    page.get_by_role("button", name="Find the sample sizes").press("Enter")
    planned = cli("size --rho 2 --M 4 --only exact --json").json["exact"]["n_stable"]
    assert f"Plan with n = {planned}:" in filled(page, "size") and page.is_visible(
        "#class-edge img"
    )
    page.fill("#rho", "5")
    assert errors(page) == [page.inner_text("#rho-problem")]
    expect(page).to_have_url(re.compile("against=class.*rho=5"))


def test_a_student_breaks_a_proof_in_each_way(page):
    def breaks(flag):
        _title, verdict, *_ = filter(None, filled(page, "proof").splitlines())
        return verdict.startswith("The proof BREAKS") and flag in commands(page)[-1]

    page.goto(f"{page.home}?view=prove&result=A.1&n=100")
    whole = filled(page, "proof")
    for title, field in (("Drop a hypothesis", "[data-drop]"), ("Drop a step", "[data-drop]")):
        fold = page.locator("#controls details", has_text=title)
        fold.locator("summary").press("Enter")
        fold.locator(field).last.press("Space")
        assert breaks("--drop")
        page.get_by_role("button", name="Put everything back").press("Enter")
        assert filled(page, "proof") == whole
    page.locator("#controls button").first.press("Enter")
    assert breaks("--alter") and page.locator("#controls [aria-pressed=true]").count() == 1
    page.get_by_role("button", name="Put everything back").press("Enter")
    page.get_by_text("Multiply a definition").click()
    page.locator("[data-alter]").first.fill("1,000")
    assert breaks("--alter")
    page.reload()
    assert breaks("--alter") and page.locator("[data-alter]").first.input_value() == "1,000"


def test_the_table_of_sharpness_comes_on_request(page):
    page.goto(f"{page.home}?view=prove&result=6.1&n=2000&eps=0.25&tau=2")
    assert "Setting" in filled(page, "proof") and "0.10109" in page.text_content("#proof")
    assert "1,230" not in filled(page, "sharpness")
    page.get_by_role("button", name="Where does the sharpness go?").press("Enter")
    assert "1,230" in filled(page, "sharpness")


def test_a_proof_links_to_its_errata_and_shows_what_scrolls(page):
    page.goto(f"{page.home}?view=prove&result=A.1&n=100")
    filled(page, "proof")
    wide = page.locator("#proof .wide:visible").first
    assert "scroll" in wide.evaluate("it => getComputedStyle(it, '::after').content")
    link = page.locator("[data-erratum]:visible").first
    number = link.inner_text()
    link.press("Enter")
    expect(page.locator("h4:focus")).to_have_text(re.compile(rf"^{number}\. "))
    expect(page.locator("h4:focus")).to_be_in_viewport()
    page.go_back()
    expect(link).to_be_in_viewport()


def test_keys_move_a_slider_and_an_old_answer_stays_but_is_marked(page, cli):
    def power(tau):
        return f"{cli('power --n 100 --eps .25 --json --tau', tau).json['power']:.5f}"

    def next_request(count):
        while len(held) < count:
            page.wait_for_timeout(10)
        return held[count - 1]

    page.goto(f"{page.home}?view=why&n=100&eps=0.25&tau=1")
    assert power(1) in filled(page, "real-power")
    glance, held = page.locator("#real-power"), []
    page.route("**/glance/power*", lambda route: held.append(route))
    page.press("#tau-slider", "ArrowRight")
    page.press("#tau-slider", "ArrowRight")
    assert page.input_value("#tau") == "1.2" and page.is_visible("#why img")
    assert power(1) in glance.inner_text() and "Out of date" in glance.inner_text()
    next_request(1).continue_()
    last = next_request(2)
    assert power(1.1) in glance.inner_text() and "Out of date" in glance.inner_text()
    last.continue_()
    assert power(1.2) in filled(page, "real-power") and "Out of date" not in page.inner_text("body")


def test_bad_input_is_named_once_beside_its_field_and_stays_text(page):
    page.goto(f"{page.home}?view=why&density=<img src=x id=injected>")
    assert errors(page) == [page.inner_text("#density-problem")] and "gaussian" in errors(page)[0]
    assert page.locator("#injected").count() == 0
    page.select_option("#densities", "laplace")
    page.fill("#eps", "25")
    assert errors(page) == [page.inner_text("#eps-problem")] and "25%?" in errors(page)[0]
    page.fill("#eps", "25%")
    page.fill("#tau", "1,2")
    assert errors(page) == [page.inner_text("#tau-problem")] and "1.2?" in errors(page)[0]


def test_a_server_that_does_not_answer_is_named_once_and_can_be_tried_again(page):
    page.route("**/*/*?*", lambda route: route.abort())
    page.goto(page.home)
    assert len(errors(page)) == 1 and "does not answer" in errors(page)[0]
    page.unroute("**/*/*?*")
    page.get_by_role("button", name="Try again").press("Enter")
    assert "has power" in filled(page, "real-power")


def test_behind_a_proxy_with_its_own_name_and_a_path_prefix(page, port):
    prefix = f"/user/ada/proxy/{port}"

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            with closing(HTTPConnection("127.0.0.1", port)) as server, suppress(OSError):
                inside = self.path.removeprefix(prefix) if prefix in self.path else "/nowhere"
                server.request("GET", inside, headers=dict(self.headers))
                response = server.getresponse()
                self.send_response_only(response.status)
                for header in response.getheaders():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(response.read())

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.05,), daemon=True).start()
        page.home = f"http://hub.localhost:{proxy.server_port}{prefix}/"
        page.goto(page.home)
        assert "has power" in filled(page, "real-power") and page.is_visible("#why img")
        page.get_by_text("This sample in numbers").click()
        assert downloaded(page, "Table (CSV)").startswith("k,")
        proxy.shutdown()
