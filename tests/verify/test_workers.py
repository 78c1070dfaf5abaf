import os
import signal

import pytest

from verify.workers import run_all


def test_a_worker_that_dies_is_an_error_and_the_next_run_works():
    def square_or_die(x):
        return x * x if x else os.kill(os.getpid(), signal.SIGKILL)

    with pytest.raises(ChildProcessError, match="worker process died"):
        list(run_all(square_or_die, [(1,), (0,), (2,)], jobs=2))
    assert list(run_all(square_or_die, [(1,), (2,)], jobs=2)) == [1, 4]
