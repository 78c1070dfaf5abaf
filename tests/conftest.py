import functools
import gc
import json
import os
from dataclasses import dataclass

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

import verify
from bounds.densities import Density
from mixbounds.cli.main import run

gc.set_threshold(50_000)  # as the command line does; frequent collections only cost time

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs a command line in this process: `cli("eval t --n 100", "--k", 8)`."""
    monkeypatch.setattr("mixbounds.cli.console.QUIET_SECONDS", float("inf"))

    def call(line, *more):
        capsys.readouterr()
        status = run([*line.split(), *map(str, more)])
        return Outcome(status, *capsys.readouterr())

    return call


_ANSWERS = {}


@pytest.fixture
def shared_answers(monkeypatch):
    """Each question is solved once in a run. For tests of how an answer is asked for and shown."""

    def shared(solve):
        @functools.wraps(solve)
        def answer(**given):
            asked = {"density": "gaussian"} | given | {"progress": None}
            if not all(isinstance(it, str | int | float | Density | None) for it in asked.values()):
                return solve(**given)
            key = solve, frozenset((name, str(it)) for name, it in asked.items() if it is not None)
            if key not in _ANSWERS:
                _ANSWERS[key] = solve(**given)
            return _ANSWERS[key]

        return answer

    for name in ("check", "size", "detect", "power", "compare"):
        monkeypatch.setattr(verify, name, shared(getattr(verify, name)))
