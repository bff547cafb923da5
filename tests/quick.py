"""The pytest plugin behind `make test-quick`, which runs some tests of every package.

Each test file gets an equal share of a fixed amount of CPU time, so the run stays short however
many tests there are. A test is left to `make test` if its file's share is spent, if it alone takes
too long, or if it needs a browser, TensorFlow or another Python process.
"""

import os
import signal
import sys
import time
from collections import Counter
from pathlib import Path

import pytest

SECONDS_IN_ALL = 30
SECONDS_FOR_A_TEST = 0.4
# Until a test of a folder has run to its end, its tests get longer, so no package goes untested.
SECONDS_FOR_THE_FIRST = 3
_SLOW_FIXTURES = {"cli", "browser"}

_spent: Counter[Path] = Counter()
_tested_folders: set[Path] = set()
_share = 0.0
_is_running = _was_left = False


def pytest_configure(config):
    signal.signal(signal.SIGPROF, _interrupt)
    # An interruption that lands in a finalizer is reported, and then repeated by the timer.
    config.addinivalue_line("filterwarnings", "ignore::pytest.PytestUnraisableExceptionWarning")


def pytest_collection_modifyitems(config, items):
    """Within a file, run the first case of every test before any second case."""
    global _share
    config.hook.pytest_deselected(items=[i for i in items if _SLOW_FIXTURES & {*i.fixturenames}])
    cases: Counter[str] = Counter()
    files: dict[Path, int] = {}
    places = {}
    for item in items:
        if not _SLOW_FIXTURES & {*item.fixturenames}:
            cases[test := item.nodeid.partition("[")[0]] += 1
            places[item] = (files.setdefault(item.path, len(files)), cases[test])
    items[:] = sorted(places, key=places.get)
    _share = SECONDS_IN_ALL / max(len(files), 1)
    sys.addaudithook(_refuse_slow_starts)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    global _is_running
    if _spent[item.path] >= _share and item.path.parent in _tested_folders:
        _leave()
    _is_running = True
    if "trained" not in item.fixturenames:  # That model is trained once, for many files.
        signal.setitimer(signal.ITIMER_PROF, SECONDS_FOR_THE_FIRST, 0.3)
    try:
        return (yield)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        _is_running = False


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    global _is_running, _was_left
    is_first = item.path.parent not in _tested_folders
    limit = SECONDS_FOR_THE_FIRST if is_first else SECONDS_FOR_A_TEST
    _is_running, _was_left, start = True, False, _cpu_time()
    signal.setitimer(signal.ITIMER_PROF, limit, 0.3)
    try:
        result = yield
    except Exception:
        if _was_left:  # The code under test has turned the interruption into an error.
            _leave()
        raise
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        _is_running = False
        _spent[item.path] += _cpu_time() - start
    _tested_folders.add(item.path.parent)
    return result


def _cpu_time():
    return time.process_time() + sum(os.times()[2:4])


def _leave():
    global _was_left
    _was_left = True
    pytest.skip("left to `make test`")


def _interrupt(_, frame):
    # An import that is cut short would break later tests.
    while frame and "importlib._bootstrap" not in frame.f_code.co_filename:
        frame = frame.f_back
    if frame is None:
        _leave()


def _refuse_slow_starts(event, arguments):
    if not _is_running:
        return
    if event == "import" and arguments[0] in ("keras", "tensorflow"):
        _leave()
    if event == "subprocess.Popen" and Path(arguments[0]).name != "git":
        _leave()
