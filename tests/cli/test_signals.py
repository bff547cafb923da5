"""Each program here would run for minutes, unless a signal ends it and all its workers."""

import signal

import pytest

from processes import ended_by, started

PROGRAM = """
import hashlib, os, threading, time
from faultcast.cli.console import reporting_errors
def ready():
    os.write(1, b"ready\\n")
with reporting_errors():
"""
NATIVE = "threading.Timer(0.2, ready).start(); hashlib.pbkdf2_hmac('sha1', b'', b'', 2 * 10**9)"
THREAD = "threading.Thread(target=time.sleep, args=[600]).start(); ready(); time.sleep(600)"
SLOW_CLEANING = """try:
        ready(); time.sleep(600)
    finally:
        time.sleep(1.3); print("cleaned")"""
PARSING = """from faultcast.code.metrics import workers
    workers.measure_content = lambda *_: time.sleep(600)
    said = []
    list(workers.measure_all([(b"x" * 10**5, "py")] * 8, lambda: said or said.append(ready())))"""

TRAINING = """from faultcast.training.parallel import start_workers
    from faultcast.training.settings import RunSettings
    calls = []
    def progress(*_):
        calls.append(len(calls) == 1 and ready())  # The second call comes while the tasks run.
    with start_workers(RunSettings(jobs=2), progress) as workers:
        list(workers.map("learn", time.sleep, [(600,)] * 4))"""


@pytest.mark.parametrize(
    ("work", "number", "printed"),
    [
        (NATIVE, signal.SIGINT, ""),
        (THREAD, signal.SIGTERM, ""),
        (SLOW_CLEANING, signal.SIGTERM, "cleaned\n"),
        (PARSING, signal.SIGINT, ""),
        (TRAINING, signal.SIGTERM, ""),
    ],
    ids=["native code", "another thread", "slow cleaning", "parsing", "training"],
)
def test_a_signal_ends_any_work_quietly(work, number, printed):
    with started(f"{PROGRAM}    {work}") as process:
        assert ended_by(process, number) == (128 + number, printed)


@pytest.mark.parametrize("work", [PARSING, TRAINING], ids=["parsing", "training"])
def test_workers_end_with_a_killed_parent(work):
    with started(f"{PROGRAM}    {work}") as process:
        assert ended_by(process, signal.SIGKILL)[0] == -signal.SIGKILL
