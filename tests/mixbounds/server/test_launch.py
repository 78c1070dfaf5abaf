"""`mixbounds serve` on the loopback address, by HTTP and in a real browser."""

import json
import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=120_000)
# .ci/run names an installed copy.
COMMAND = shlex.split(os.environ.get("MIXBOUNDS_COMMAND", "")) or [
    sys.executable,
    "-m",
    "mixbounds",
]


@contextmanager
def serving(folder):
    def alone():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    line = [*COMMAND, "serve", "--port", "0", "--no-browser"]
    process = subprocess.Popen(
        line, stderr=subprocess.PIPE, text=True, cwd=folder, preexec_fn=alone
    )
    try:
        yield process, int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stderr.readline())[1])
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("served")) as (_, number):
        yield number


def get(port, path, **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    return response.status, json.loads(response.read())


@pytest.mark.parametrize(
    ("path", "line"),
    [
        ("power?n=50&eps=10%25&tau=2&known-mean", "power --n 50 --eps 10% --tau 2 --known-mean"),
        ("check?n=2000&eps=1/4&tau=2", "check --n 2000 --eps 1/4 --tau 2"),
        ("size?eps=0.25&tau=2,3&only=paper", "size --eps 0.25 --tau 2,3 --only paper"),
        ("eval/rho-star?n=1000&M=1", "eval rho-star --n 1000 --M 1"),
    ],
)
def test_the_api_gives_the_commands_json(port, cli, path, line):
    assert get(port, f"/api/{path}") == (200, cli(line, "--json").json)


@pytest.mark.parametrize(
    ("path", "headers", "status", "words"),
    [
        ("/api/power?n=1&eps=0.1&tau=1", {}, 400, "--n 1: must be a whole number"),
        ("/api/power?n=%00%ff&eps=0.1&tau=1", {}, 400, "--n"),
        ("/api/size?eps=0.25&tau=2&plot=a.png", {}, 400, "--plot"),
        ("/api/test", {}, 400, "must be one of"),
        ("/../pyproject.toml", {}, 404, "no such page"),
        ("/", {"Host": "example.test"}, 400, "Host header"),
        ("/api/calibrate?n=10", {"Sec-Fetch-Site": "cross-site"}, 403, "Another site"),
    ],
)
def test_refusals(port, path, headers, status, words):
    found, body = get(port, path, **headers)
    assert found == status and words in body["error"]


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("serve --no-browser --port", taken.getsockname()[1])
    assert outcome.status == 2 and "--port" in outcome.err and "in use" in outcome.err


def running(session):
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, _, its_session = stat.read_text().rpartition(")")[2].split()[:4]
            if int(its_session) == session and state != "Z":
                yield state


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ctrl_c_ends_every_worker_even_a_busy_one(tmp_path):
    def ask_for_hours():
        with suppress(OSError, ValueError, HTTPException):
            get(number, "/api/detect?n=1000:1399:1&eps=0.1:0.5:0.1")

    with serving(tmp_path) as (process, number):
        assert get(number, "/api/calibrate?n=10")[0] == 200
        threading.Thread(target=ask_for_hours, daemon=True).start()
        assert get(number, "/api/calibrate?n=11")[0] == 200
        assert len(list(running(process.pid))) > 5
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read().strip(), process.wait()) == ("", 130)
        deadline = time.monotonic() + 30
        while list(running(process.pid)) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert not list(running(process.pid))
    assert not os.listdir(tmp_path)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ctrl_c_while_the_workers_start(tmp_path):
    with serving(tmp_path) as (process, _):
        while len(list(running(process.pid))) < 3:  # so the one that forks them is importing
            time.sleep(0.01)
        time.sleep(0.2)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.stderr.read().strip(), process.wait()) == ("", 130)


@pytest.fixture
def page(browser, port):
    page, problems = browser.new_page(viewport={"width": 390, "height": 800}), []
    page.home = f"http://127.0.0.1:{port}/"
    page.on("pageerror", lambda error: problems.append(error))
    page.on(
        "request",
        lambda it: page.home in it.url or it.url[:5] == "data:" or problems.append(it.url),
    )
    yield page
    page.close()
    assert not problems


def filled(page, view):
    expect(page.locator(f"#{view} [aria-busy]")).to_have_count(0)
    assert page.locator(".error:not(:empty)").all_inner_texts() == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    return page.inner_text(f"#{view}")


def test_every_view_of_a_link_fills_in_on_a_phone(page, cli):
    page.goto(f"{page.home}?view=check&n=2000&eps=0.25&tau=2")
    assert "0.9265" in filled(page, "check")
    assert page.locator("#check img").evaluate("it => it.naturalWidth") <= 390
    line = shlex.split(page.locator("#check code").first.inner_text())
    with page.expect_download() as download:
        page.get_by_role("link", name="Download table (CSV)").click()
    assert Path(download.value.path()).read_text() == cli("", *line[1:], "--csv").out

    page.get_by_role("link", name="Why it works").press("Enter")
    assert "rejects this sample" in filled(page, "why")
    # The simulated tests would take seconds.
    page.route("**/compare?*", lambda it: it.continue_(url=f"{it.request.url}&tests=variance"))
    page.get_by_role("link", name="How many observations?").press("Enter")
    assert "n = 49" in filled(page, "size")
    assert "view=size" in page.url and "tau=2&" in page.url


def test_a_student_breaks_a_proof(page):
    page.goto(f"{page.home}?view=prove&result=A.1&n=100")
    whole = filled(page, "prove")
    page.select_option("#drop", index=1)
    assert filled(page, "prove") != whole
    assert f"--drop {page.input_value('#drop')}" in page.inner_text("#prove .source code >> nth=0")
    assert page.locator("#prove .fails").count() > 0


def test_keys_move_a_slider_and_a_late_answer_is_never_shown(page, cli):
    page.goto(f"{page.home}?view=why&n=100&eps=0.25&tau=1")
    answer, held = page.locator("#real-power .content"), []
    expect(answer).to_contain_text(
        f"{cli('power --n 100 --eps .25 --tau 1 --json').json['power']:.5f}"
    )
    page.route("**/html/power*", lambda route: held.append(route))
    for count in (1, 2):
        page.press("#tau-slider", "ArrowRight")
        if count == 2:
            held[0].continue_()
        while len(held) < count:
            page.wait_for_timeout(10)
        expect(answer).to_be_hidden()
    held[1].continue_()
    assert page.input_value("#tau") == "1.2"
    expect(answer).to_contain_text(
        f"{cli('power --n 100 --eps .25 --tau 1.2 --json').json['power']:.5f}"
    )
    expect(answer).to_be_visible()


def test_bad_input_is_named_beside_its_field_and_stays_text(page):
    page.goto(f"{page.home}?view=why&density=<img src=x id=injected>")
    expect(page.locator("#density-problem")).to_contain_text("gaussian")
    expect(page.locator("#real-power")).to_contain_text("<img src=x id=injected>")
    assert page.locator("#injected").count() == 0
    page.select_option("#densities", "laplace")
    page.fill("#eps", "25")
    expect(page.locator("#eps-problem")).to_contain_text("did you mean 25%?")
    assert page.inner_text("#density-problem") == ""
