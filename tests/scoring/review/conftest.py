import shutil
from copy import copy
from pathlib import Path

import pytest

from faultcast.scoring.models import repository_model
from reviewing import shop

MODEL = repository_model()


@pytest.fixture(autouse=True)
def _outside_ci_with_one_model(monkeypatch):
    for name in ("GITHUB_BASE_REF", "CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "GITHUB_HEAD_REF"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("faultcast.scoring.models.repository_model", lambda: MODEL)


@pytest.fixture(scope="session")
def _shop(tmp_path_factory):
    return shop(tmp_path_factory.mktemp("shop") / "repo")


@pytest.fixture
def app(_shop):
    """A copy of `reviewing.shop`, on a branch."""
    repo = copy(_shop)
    repo.path = shutil.copytree(_shop.path, Path("app").resolve())
    repo.git("switch", "-qc", "topic")
    return repo
