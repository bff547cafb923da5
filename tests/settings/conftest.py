import shutil
from copy import copy
from pathlib import Path

import pytest

from faultcast.scoring.models import repository_model
from reviewing import shop

MODEL = repository_model()


@pytest.fixture(scope="session")
def _main(tmp_path_factory):
    return shop(tmp_path_factory.mktemp("team") / "repo")


@pytest.fixture
def app(_main, monkeypatch):
    """A copy of `reviewing.shop` on its main branch, outside CI."""
    for name in ("GITHUB_BASE_REF", "CI_MERGE_REQUEST_TARGET_BRANCH_NAME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("faultcast.scoring.models.repository_model", lambda: MODEL)
    repo = copy(_main)
    repo.path = shutil.copytree(_main.path, Path("app").resolve())
    return repo
