"""The package among Python's threads, signals and processes."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import aircomp

# Each would run for many minutes.
LONG_CALLS = {
    "simulate": "aircomp.simulate('sum-power', 'rayleigh', K=100, draws=1e13)",
    "simulate on its own threads": (
        "aircomp.simulate('sum-power', 'rayleigh', K=100, draws=1e13, threads=2, solver='kkt')"
    ),
    "check": "aircomp.check('sum-power', instances=1_000_000)",
    "solve": "aircomp.solve('beamforming', h=np.exp(1j * np.arange(900)**2).reshape(30, 30), "
    "restarts=100_000, max_iterations=10**9)",
    "sweep": "aircomp.sweep('sum-power', 'P=1:9:6000', K=3000, h=1, solver='argmin')",
}

INTERRUPTED = """
import os, signal, threading, time
import numpy as np
import aircomp

def threads():
    return len(os.listdir('/proc/self/task'))

signal.signal(signal.SIGINT, signal.default_int_handler)
aircomp.solve('sum-power', h=1)
time.sleep(0.3)
idle = threads()
# The timer fires only if the call lets go of the GIL.
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {call}
except KeyboardInterrupt:
    while threads() > idle:
        time.sleep(0.01)
    print('stopped', aircomp.solve('sum-power', h=1, P=1).objective)
"""


def python(*arguments):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, timeout=120, check=False
    )


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="counts threads in /proc")
@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_ends_the_call_and_its_threads(name):
    run = python("-c", INTERRUPTED.format(call=LONG_CALLS[name]))
    assert (run.stdout, run.stderr) == ("stopped 0.5\n", "")


def test_a_call_leaves_the_handler_of_ctrl_c_alone():
    aircomp.simulate("sum-power", "rayleigh", K=2, draws=1000)
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def objectives(budget):
    return aircomp.solve("sum-power", h=np.ones((4, 2)), P=budget).objective[0]


def test_calls_may_overlap():
    found = {}
    threads = [
        threading.Thread(target=lambda P=P: found.update({P: objectives(P)})) for P in (1, 3, 7)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == pytest.approx({1: 1, 3: 0.5, 7: 0.25})


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_can_call_too():
    objectives(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(objectives, (3,)).get(timeout=120) == pytest.approx(0.5)


def test_an_error_is_the_commands_own():
    run = python("-m", "aircomp", "solve", "sum-power", "--set", "h=1,2", "--set", "P=-1")
    with pytest.raises(aircomp.InputError) as caught:
        aircomp.solve("sum-power", h=[1, 2], P=-1)
    assert (run.returncode, run.stderr) == (2, f"error: {caught.value}\n")
