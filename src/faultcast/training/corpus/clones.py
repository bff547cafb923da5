"""Find the corpus's repositories on this machine, or fetch them."""

import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.training.corpus.settings import CorpusRepository


@dataclass(frozen=True)
class Clones:
    """`folder` holds the clones, or is a pattern for their paths with `{owner}` and `{name}`."""

    folder: str = "faultcast-out/clones"
    fetch: bool = False

    def find(self, repository: CorpusRepository) -> Path:
        if Path(repository.url).is_dir():
            return Path(repository.url)
        owner, _, name = repository.name.rpartition("/")
        if "{name}" in self.folder:
            candidates = [Path(self.folder.replace("{owner}", owner).replace("{name}", name))]
        else:
            stems = (f"{owner}/{name}", f"{owner}+{name}", name)
            candidates = [
                Path(self.folder, stem + suffix) for stem in stems for suffix in ("", ".git")
            ]
        if found := next((path for path in candidates if path.is_dir()), None):
            return found
        if not self.fetch:
            message = tr(
                "there is no clone of {url} here. Give the folder of your clones with --clones, "
                "or download the missing ones with --fetch.",
                url=repository.name,
            )
            raise InputError(message, kind="missing", place=candidates[0])
        _clone(repository, candidates[0])
        return candidates[0]


def _clone(repository: CorpusRepository, folder: Path) -> None:
    """Clone beside `folder` first, so that a broken download is never taken for a clone."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder.parent) as scratch:
        command = ["git", "clone", "--bare", "--quiet", "--", repository.url, f"{scratch}/clone"]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            message = tr("git could not clone it. Check the address, and your access to it.")
            raise InputError(message, kind="external", place=repository.name)
        Path(scratch, "clone").rename(folder)
