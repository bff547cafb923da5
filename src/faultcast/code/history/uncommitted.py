"""The patch from a commit to the work tree, to the index or to another commit."""

import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from faultcast.code.files.paths import TEST
from faultcast.code.git.blobs import blob_id
from faultcast.code.git.repository import Repository, run_git
from faultcast.code.history.commits import PRODUCT, Classify
from faultcast.code.history.diffs import DIFF_OPTIONS, DIFF_SETTINGS
from faultcast.code.history.patches import Patch, parse_patch
from faultcast.code.metrics.scan import MAX_SOURCE_BYTES

# New content by path in the whole repository. A deleted file has `None`.
Edits = dict[str, bytes | None]


def work_tree_edits(repository: Repository, base: Mapping[str, str], classify: Classify) -> Edits:
    """Compare the source files on disk with `base`, which maps paths to blobs.

    `git diff` is not used, because it would run the filters that the repository configures.
    """
    edits: Edits = {}
    absent = {path for path in base if path.startswith(repository.prefix)}
    for tag, _, path in _listed(repository, "--cached", "--others", "--exclude-standard"):
        file = f"{repository.path}/{path.removeprefix(repository.prefix)}"
        if tag == "S" or classify(path) not in (PRODUCT, TEST):  # S: outside a sparse checkout.
            absent.discard(path)
        elif os.path.lexists(file):
            absent.discard(path)
            content = _read(file)
            if content is not None and _differs(content, base.get(path, "")):
                edits[path] = content
    return edits | {path: None for path in absent if classify(path) in (PRODUCT, TEST)}


def differs_on_disk(path: Path, blob: str) -> bool:
    content = _read(path)
    return content is None or _differs(content, blob)


def staged_blobs(repository: Repository) -> dict[str, str]:
    return {path: blob for _, blob, path in _listed(repository, "--cached") if blob}


def blob_edits(
    repository: Repository, base: Mapping[str, str], target: Mapping[str, str], classify: Classify
) -> Edits:
    """Compare two maps of paths to blobs."""
    paths = [
        path
        for path in sorted({*base, *target})
        if base.get(path) != target.get(path) and classify(path) in (PRODUCT, TEST)
    ]
    kept = [path for path in paths if path in target]
    contents = dict(zip(kept, repository.contents([target[path] for path in kept]), strict=True))
    return {path: contents.get(path) for path in paths}


def patch_of(repository: Repository, base: Mapping[str, str], edits: Edits) -> Patch:
    """Diff copies in a scratch folder, with the same options as for past commits."""
    if not edits:
        return Patch([], [])
    known = [path for path in edits if path in base]
    before = dict(zip(known, repository.contents([base[path] for path in known]), strict=True))
    with TemporaryDirectory() as scratch:
        for side, contents in (("a", before), ("b", edits)):
            Path(scratch, side).mkdir()
            for path, content in contents.items():
                # A crafted tree can hold `..`, which must not lead out of the scratch folder.
                if content is not None and ".." not in Path(path).parts:
                    copy = Path(scratch, side, path.lstrip("/"))
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    copy.write_bytes(_unix(content))
        arguments = [*DIFF_SETTINGS, "diff", "--no-index", *DIFF_OPTIONS, f"-O{os.devnull}"]
        output = run_git(Path(scratch), [*arguments, "a", "b"], success=(0, 1))
    files = [
        diff._replace(old_path=_within(diff.old_path), path=_within(diff.path))
        for diff in parse_patch(output).files
    ]
    return Patch(files, [])


def _within(path: str | None) -> str | None:
    return path and path.partition("/")[2]


def _listed(repository: Repository, *options: str) -> Iterator[tuple[str, str, str]]:
    """Yield each file's status letter, its blob if the index has a plain file, and its path."""
    listing = repository.run("ls-files", "-z", "-t", "--stage", "--full-name", *options)
    for entry in listing.split("\0")[:-1]:
        if entry.startswith("?"):
            yield "?", "", entry[2:]
        else:
            description, _, path = entry.partition("\t")
            tag, mode, blob, _ = description.split()
            yield tag, blob if mode.startswith("100") else "", path


def _read(path: str | Path) -> bytes | None:
    """pathlib would take longer than the reading, over a large tree."""
    with suppress(OSError):
        status = os.lstat(path)
        if stat.S_ISREG(status.st_mode) and status.st_size <= MAX_SOURCE_BYTES:
            with open(path, "rb", buffering=0) as file:  # noqa: PTH123
                return file.read()
    return None


def _unix(content: bytes) -> bytes:
    return content.replace(b"\r\n", b"\n")


def _differs(content: bytes, blob: str) -> bool:
    """git may have converted the line ends on checkout."""
    return blob_id(content, blob) != blob and blob_id(_unix(content), blob) != blob
