"""Neither faultcast nor a dependency writes into the home folder, but for faultcast's cache."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from faultcast.code.cache_folder import keep_keras_out_of_home
from releases.repository import write_repository
from support import ROOT, modules, only

# One process runs everything, since imports take longer than the work. Python may not connect.
PROGRAM = """
import shlex, sys

def refuse_the_network(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        open("connections.txt", "a").write(repr(arguments))
        raise OSError("no network")

sys.addaudithook(refuse_the_network)
from faultcast.cli.main import app

for command in sys.argv[1:]:
    assert not app(shlex.split(command), standalone_mode=False)

import mlflow.pyfunc, pandas

mlflow.set_tracking_uri("sqlite:///mlflow.db")
assert len(mlflow.pyfunc.load_model("models:/faultcast/1").predict(pandas.read_csv("app.csv")))
"""
COMMANDS = (
    "score repo --report risk.html",
    "review repo --base HEAD~3",
    "growth failures.csv --target-intensity 3/hour --report growth.html",
    "train app.csv --config quick.yaml --no-evaluate --out model",
    "compare",
)


def test_an_empty_home_folder_gets_only_the_cache(tmp_path):
    home = tmp_path / "home"
    home.mkdir()
    write_repository(tmp_path / "repo")
    modules(120).to_csv("app.csv", index=False)
    Path("failures.csv").write_bytes((ROOT / "configs/failures.csv").read_bytes())
    settings = only("logistic_regression", "rbf", track={"enabled": True})
    Path("quick.yaml").write_text(json.dumps(settings | {"select": {"selectors": ["pca"]}}))
    # The libraries also keep quiet where a variable says that this is CI, so few are passed on.
    kept = ("PATH", "PYTHONPATH", "LD_LIBRARY_PATH", "SYSTEMROOT", "OMP_NUM_THREADS")
    environment = {name: os.environ[name] for name in kept if name in os.environ}
    environment |= {"HOME": str(home), "USERPROFILE": str(home)}
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, *COMMANDS], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    written = [*home.glob("*"), *home.glob("*/*")]
    assert [path.relative_to(home).as_posix() for path in written] == [".cache", ".cache/faultcast"]
    assert (home / ".cache/faultcast/keras/keras.json").exists()
    assert not Path("connections.txt").exists()


@pytest.mark.parametrize("own", [".matplotlib", ".config/matplotlib"])
def test_a_user_s_own_settings_for_matplotlib_stay_in_force(own, tmp_path, monkeypatch):
    environment = {"HOME": str(tmp_path), "FAULTCAST_CACHE": str(tmp_path / "cache")}
    monkeypatch.setattr(os, "environ", dict(environment))
    (tmp_path / own).mkdir(parents=True)
    keep_keras_out_of_home()
    assert os.environ == environment | {"KERAS_HOME": str(tmp_path / "cache/keras")}
