import os
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import settings

import faultcast
from support import modules, only

settings.register_profile("quick", max_examples=60, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="session")
def _temporary_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FAULTCAST_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True, scope="session")
def _mlflow_migrates_once():
    """MLflow takes seconds to create a store's tables, so later stores copy the first one's."""
    if "mlflow" not in sys.modules:
        yield
        return
    from mlflow.store.db import utils

    create = utils._initialize_tables

    def create_or_copy(engine):
        is_first = not empty.execute("SELECT 1 FROM sqlite_master").fetchone()
        if is_first:
            create(engine)
        with closing(sqlite3.connect(engine.url.database)) as store:
            store.backup(empty) if is_first else empty.backup(store)

    with (
        closing(sqlite3.connect(":memory:", check_same_thread=False)) as empty,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setattr(utils, "_initialize_tables", create_or_copy)
        yield


@pytest.fixture(autouse=True)
def _temporary_folder(tmp_path, monkeypatch):
    """No test writes into the checkout, or reaches a tracking server of the developer's."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)


@pytest.fixture(scope="session")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    modules(400).to_csv(folder / "app-1.0.csv", index=False)
    chosen = only("logistic_regression", "anchored_trees", "lightgbm", "k_nearest_neighbours")
    return faultcast.train(folder / "app-1.0.csv", folder / "out", settings=chosen)


@pytest.fixture(scope="session")
def model(trained):
    return faultcast.load_model(trained.model)


@pytest.fixture(scope="session")
def warm_programs():
    """A folder with `python`, `faultcast` and `dvc`, which start quickly. See warm_python.py."""
    script = Path(__file__).with_name("warm_python.py")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    # A socket's path must be short, and pytest's folders are not.
    with TemporaryDirectory() as name:
        address = Path(name, "socket")
        python = shlex.join(map(str, (sys.executable, "-I", "-S", script, address)))
        for program, words in (("python", ""), ("faultcast", "-m faultcast"), ("dvc", "-m dvc")):
            Path(name, program).write_text(f'#!/bin/sh\nexec {python} {words} "$@"\n')
            Path(name, program).chmod(0o755)
        with subprocess.Popen([sys.executable, script, address], cwd=name, **pipes) as server:
            assert server.stdout.readline()
            yield Path(name)


@pytest.fixture
def warm_path(warm_programs, monkeypatch):
    monkeypatch.setenv("PATH", str(warm_programs), prepend=os.pathsep)


@pytest.fixture
def cli(warm_programs):
    def run(*arguments, code=0, **options):
        # Python and the libraries read some variables only as they start.
        python = sys.executable if "env" in options else warm_programs / "python"
        command = [python, "-m", "faultcast", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
        assert done.returncode == code, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
