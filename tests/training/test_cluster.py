import os
import signal
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from sklearn.naive_bayes import GaussianNB

import faultcast
from faultcast.api.benchmarking import benchmark
from faultcast.training.corpus.clones import Clones
from faultcast.training.corpus.mining import mine_into
from faultcast.training.corpus.settings import CorpusRepository
from faultcast.training.parallel import start_workers
from faultcast.training.settings import RunSettings
from repositories import buggy_repo
from support import modules, only

SETTINGS = only("anchored_trees", "lightgbm", tune={"method": "random", "trials": 2})


def outputs(name, run, progress=lambda *_: None):
    faultcast.train(modules(), name, settings=SETTINGS | {"run": run}, progress=progress)
    return [Path(name, file).read_bytes() for file in ("predictions.csv", "model.fcm")]


def compared(name, run):
    learners, settings = ["decision_tree", GaussianNB()], {"track": {"enabled": False}, "run": run}
    benchmark([modules(), modules(seed=1)], learners, repeats=1, out=name, settings=settings)
    return [Path(name, file).read_bytes() for file in ("scores.csv", "benchmark.json")]


def mined(name, run):
    with start_workers(RunSettings(**run)) as workers:
        mine_into(Path(name), [CorpusRepository(url=url) for url in "ab"], 1, Clones(), workers)
    return {file.name: file.read_bytes() for file in Path(name).iterdir()}


@pytest.mark.filterwarnings("ignore")
def test_processes_and_a_cluster_that_loses_a_worker_give_the_same_results():
    expected = outputs("serial", {"jobs": 1})
    assert outputs("processes", {"jobs": 2}) == expected
    alone = compared("alone", {"jobs": 1})

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill_midway(step, done, total):
            if victims and (step, done) == ("learn", 2):
                os.kill(victims.pop(), signal.SIGKILL)

        assert outputs("cluster", {"scheduler": cluster.scheduler_address}, kill_midway) == expected
        assert compared("on-cluster", {"scheduler": cluster.scheduler_address}) == alone
        for seed, url in enumerate("ab"):
            buggy_repo(url, weeks=80, seed=seed, files=4)
        tables = mined("mined-on-cluster", {"scheduler": cluster.scheduler_address})
    assert victims == []
    assert len(tables) == 10 and tables == mined("mined-alone", {"jobs": 1})
