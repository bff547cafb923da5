"""How git is asked for a diff, and diffs and merges of contents that are in no repository."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from faultcast.code.git.repository import run_git

DIFF_SETTINGS = (
    *("-c", "core.bigFileThreshold=4m"),
    # A hunk's header then names the changelog's heading that it stands under.
    *("-c", f"core.attributesFile={Path(__file__).with_name('headings.attributes')}"),
    *("-c", r"diff.faultcast.xfuncname=^(([#=]+ |\*\*|[A-Za-z]).*)$"),
)
DIFF_OPTIONS = (
    *("--raw", "-p", "-U0", "--inter-hunk-context=0", "--no-abbrev", "--find-renames=50%"),
    *("-l1000", "--diff-algorithm=myers", "--indent-heuristic"),
    *("--no-ext-diff", "--no-textconv", "--no-color"),
)


def diff_of(before: Mapping[str, bytes], after: Mapping[str, bytes], *options: str) -> bytes:
    """Return git's diff of two sets of files, whose paths there begin with `a/` and `b/`."""
    with _scratch(a=before, b=after) as folder:
        diff = ("diff", "--no-index", *DIFF_OPTIONS, *options, "a", "b")
        return run_git(folder, ["-c", "core.autocrlf=false", *DIFF_SETTINGS, *diff], success=(0, 1))


def merged(ours: bytes, base: bytes, theirs: bytes) -> bytes:
    """Merge two versions of a text file, and keep ours wherever they conflict."""
    with _scratch(a={"ours": ours, "base": base, "theirs": theirs}) as folder:
        return run_git(folder, ["merge-file", "-p", "--ours", "a/ours", "a/base", "a/theirs"])


@contextmanager
def _scratch(**sides: Mapping[str, bytes]) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        for side, contents in sides.items():
            Path(folder, side).mkdir()
            for path, content in contents.items():
                # A crafted tree can hold `..`, which must not lead out of the scratch folder.
                if ".." not in Path(path).parts:
                    copy = Path(folder, side, path.lstrip("/"))
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    copy.write_bytes(content)
        yield Path(folder)
