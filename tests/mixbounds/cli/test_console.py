import io
import sys
import threading

import pytest

import verify
from bounds.errors import Contradiction
from mixbounds.cli import console


class Screen(io.StringIO):
    def __init__(self, terminal):
        super().__init__()
        self.isatty, self.written = lambda: terminal, threading.Event()

    def flush(self):
        self.written.set()


@pytest.fixture
def screen(request, monkeypatch):
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    monkeypatch.setattr(console, "_TICK", 0.001)
    return Screen(request.param)


@pytest.mark.parametrize("screen", [False, True], indirect=True)
def test_the_share_never_falls_and_a_terminal_is_left_clean(screen, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen)
    meter = console.Meter().begin("size")
    meter(3, 4)
    meter(1, 4)
    with meter.shown():
        assert screen.written.wait(60)
    assert "size: 75% of the work" in screen.getvalue()
    assert screen.getvalue().endswith("\r\x1b[K" if screen.isatty() else " s\n")


@pytest.mark.parametrize("screen", [False], indirect=True)
def test_a_command_that_reports_nothing_still_shows_that_it_works(screen, cli, monkeypatch):
    answer = verify.calibrate(n=10)
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(verify, "calibrate", lambda **given: screen.written.wait(60) and answer)
    assert cli("calibrate --n 10").status == 0
    assert screen.getvalue().startswith("calibrate: working")


def test_a_contradiction_is_an_error_and_prints_no_number(cli, monkeypatch):
    def contradicts(**given):
        raise Contradiction("49 is below 95")

    monkeypatch.setattr(verify, "calibrate", contradicts)
    outcome = cli("calibrate --n 10")
    assert (outcome.status, outcome.out) == (3, "")
    assert "contradicts itself" in outcome.err
