"""`mixbounds serve` on the loopback address, by HTTP."""

import json
import os
import signal
import socket
import sys
import threading
import time
from contextlib import suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

import pytest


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
        ("/", {"Host": "example.test"}, 400, "--allow-host"),
        ("/api/calibrate?n=1", {"Host": "HUB.localhost:443"}, 400, "--n 1"),
        ("/api/report?eps=0.25&tau=2", {}, 400, "must be one of"),
        ("/plan/report?eps=0.25&tau=2&out=a.html", {}, 400, "cannot be set"),
        ("/api/calibrate?n=10", {"Sec-Fetch-Site": "cross-site"}, 403, "Another site"),
    ],
)
def test_refusals(port, path, headers, status, words):
    found, body = get(port, path, **headers)
    assert found == status and words in body["error"]


def test_the_api_warns_of_an_option_given_twice(port):
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    connection.request("GET", "/api/calibrate?n=4&n=5")
    assert "--n was given as 4, then 5" in connection.getresponse().getheader("X-Warning")


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("serve --no-browser --port", taken.getsockname()[1])
    assert outcome.status == 2 and "--port" in outcome.err and "in use" in outcome.err


@pytest.mark.parametrize("name", ["https://hub.example.org/", "*", "a b", ""])
def test_an_allowed_host_is_a_name_alone(cli, name):
    outcome = cli("serve --no-browser --port 0 --allow-host", name)
    assert outcome.status == 2 and "--allow-host" in outcome.err


def running(session):
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, _, its_session = stat.read_text().rpartition(")")[2].split()[:4]
            if int(its_session) == session and state != "Z":
                yield state


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ctrl_c_ends_every_worker_even_a_busy_one(serving, tmp_path):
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
def test_ctrl_c_while_the_workers_start(serving, tmp_path):
    with serving(tmp_path) as (process, _):
        while len(list(running(process.pid))) < 3:  # so the one that forks them is importing
            time.sleep(0.01)
        time.sleep(0.2)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.stderr.read().strip(), process.wait()) == ("", 130)
