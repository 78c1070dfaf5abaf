import os
import re
import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest

# .ci/run names an installed copy.
COMMAND = shlex.split(os.environ.get("MIXBOUNDS_COMMAND", "")) or [
    sys.executable,
    "-m",
    "mixbounds",
]


@contextmanager
def _serving(folder):
    def alone():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    line = [*COMMAND, "serve", "--port", "0", "--no-browser", "--allow-host", "hub.localhost"]
    process = subprocess.Popen(
        line, stderr=subprocess.PIPE, text=True, cwd=folder, preexec_fn=alone
    )
    try:
        yield process, int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stderr.readline())[1])
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


@pytest.fixture
def serving():
    return _serving


@pytest.fixture(scope="session")
def port(tmp_path_factory):
    with _serving(tmp_path_factory.mktemp("served")) as (_, number):
        yield number
