"""Read a git repository, bare or not, without running anything that it configures."""

import os
import re
import shlex
import subprocess
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from faultcast.code.git.blobs import MAX_SOURCE_BYTES, PAST_THE_LIMIT
from faultcast.errors import InputError, quoted
from faultcast.messages import tr, warning

_SAFE_SETTINGS = (
    *("-c", "core.fsmonitor=false", "-c", "log.showSignature=false"),
    *("-c", "protocol.allow=never", "--no-replace-objects"),
)
# Each of these changes what git prints, so a user's own choice is overruled.
_OUTPUT_SETTINGS = {
    "color.ui": "false",
    "color.diff": "false",
    "core.quotePath": "false",
    "diff.ignoreSubmodules": "none",
    "diff.orderFile": os.devnull,
    "diff.relative": "false",
    "diff.renameLimit": "1000",
    "diff.submodule": "short",
    "i18n.logOutputEncoding": "UTF-8",
    "log.diffMerges": "separate",
    "log.follow": "false",
    "log.showRoot": "true",
}
_SETTINGS = (
    *_SAFE_SETTINGS,
    *(word for name, value in _OUTPUT_SETTINGS.items() for word in ("-c", f"{name}={value}")),
)
# Within a hook, git points the first two at its own repository. The others change what a diff,
# a pathspec or an attribute means.
_UNWANTED_VARIABLES = (
    *("GIT_DIR", "GIT_WORK_TREE", "GIT_DIFF_OPTS", "GIT_EXTERNAL_DIFF", "GIT_ATTR_SOURCE"),
    *("GIT_LITERAL_PATHSPECS", "GIT_GLOB_PATHSPECS", "GIT_NOGLOB_PATHSPECS", "GIT_ICASE_PATHSPECS"),
)
# By default glibc returns memory to the system after each large diff, and asks for it again.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(64 << 20), "MALLOC_MMAP_THRESHOLD_": str(32 << 20)}
# `rev-parse --end-of-options` came with this version. It keeps a name from being taken as a flag.
_OLDEST_GIT = (2, 30)
_LACKS_AN_OBJECT = re.compile(
    r"promisor remote|lazy fetching|unable to read|not a tree|bad (tree )?object|Could not read"
)
# So many ids fit in the smallest pipe, and asking for them cannot block.
_BLOBS_ASKED_AHEAD = 50


@dataclass(frozen=True)
class Repository:
    """`prefix` is where `path` lies within the repository, with a closing slash."""

    path: Path
    prefix: str
    is_bare: bool
    is_shallow: bool
    git_folder: Path

    @classmethod
    def at(cls, path: Path) -> "Repository":
        _require_recent_git(os.environ.get("PATH"))
        asked = (
            *("--is-bare-repository", "--is-inside-git-dir", "--is-shallow-repository"),
            *("--absolute-git-dir", "--show-prefix"),
        )
        answers = _text(run_git(path, ["rev-parse", *asked])).split("\n")
        bare, inside, shallow, git_folder, prefix = [*answers, ""][:5]
        return cls(path, prefix, "true" in (bare, inside), shallow == "true", Path(git_folder))

    def top(self) -> "Repository":
        """Return the whole repository, of which this may be one folder."""
        if not self.prefix:
            return self
        return replace(
            self, path=self.path.resolve().parents[self.prefix.count("/") - 1], prefix=""
        )

    def run(self, *arguments: str) -> str:
        return _text(run_git(self.path, arguments))

    def run_bare(self, *arguments: str) -> str:
        return _text(self.output_bare(arguments))

    def output_bare(self, arguments: Sequence[str], given: str = "") -> bytes:
        """Run out of sight of today's .gitattributes, which could turn past changes binary."""
        unset = ("-c", f"core.attributesFile={os.devnull}", "-c", "attr.tree=")
        # git would otherwise read the attributes that are staged.
        no_index = {"GIT_INDEX_FILE": "no-index"}
        return run_git(self.git_folder, ["--git-dir=.", *unset, *arguments], given, (0,), no_index)

    def attributes(self, paths: Sequence[str], *names: str) -> dict[str, dict[str, str]]:
        """Return those of the named attributes that the work tree specifies, by path."""
        given = "".join(f"{path}\0" for path in paths)
        output = (
            run_git(self.path, ["check-attr", "-z", "--stdin", *names], given) if paths else b""
        )
        found: dict[str, dict[str, str]] = {}
        for path, name, value in zip(*[iter(_text(output).split("\0"))] * 3, strict=False):
            if value != "unspecified":
                found.setdefault(path, {})[name] = value
        return found

    def commit(self, revision: str = "HEAD") -> str:
        wanted = f"{revision}^{{commit}}"
        try:
            return self.run("rev-parse", "--verify", "--end-of-options", wanted).strip()
        except InputError:
            if revision == "HEAD":
                message = tr("the repository has no commits. Commit first.")
                raise InputError(message, kind="insufficient_data", place=self.path) from None
            message = tr("no commit is called {name}.", name=quoted(revision))
            remedy = unshallow_remedy() if self.is_shallow else tr("Check it, or fetch it.")
            raise InputError(f"{message} {remedy}", kind="unknown_name", place=self.path) from None

    def files(self, commit: str) -> Iterator[tuple[str, str, int]]:
        """Yield each plain file below `path`: its relative path, its blob's id and its size."""
        for entry in self.run("ls-tree", "-r", "-z", "-l", commit).split("\0")[:-1]:
            description, _, path = entry.partition("\t")
            mode, _, blob, size = description.split()
            if mode.startswith("100"):
                yield path, blob, int(size) if size.isdigit() else 0

    def blobs(self, commit: str, *paths: str) -> dict[str, str]:
        """Map the plain files of the whole repository, or the named ones, to their blobs' ids."""
        listing = self.run_bare("ls-tree", "-r", "-z", "--full-tree", commit, "--", *paths)
        entries = (entry.partition("\t") for entry in listing.split("\0"))
        return {path: head.split()[2] for head, _, path in entries if head.startswith("100")}

    @contextmanager
    def blob_reader(self) -> Iterator[Callable[[str], bytes]]:
        """Give a function that reads one blob at a time, which is known to be there."""
        with closing(_BlobReader(self)) as reader:

            def read(blob: str) -> bytes:
                (content,) = reader.read([blob])
                if content is None:
                    raise _refusal(self.path, f"unable to read {blob}")
                return content

            yield read

    def contents(self, blobs: Sequence[str]) -> Iterator[bytes | None]:
        """Yield each blob's content, or `None` for one that a partial clone lacks."""
        with closing(_BlobReader(self)) as reader:
            yield from reader.read(blobs)


class _BlobReader:
    """Reads blobs from one git process. One that is too large is given as `PAST_THE_LIMIT`."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._git: subprocess.Popen[bytes] | None = None

    def read(self, blobs: Sequence[str]) -> Iterator[bytes | None]:
        asked = 0
        for at, blob in enumerate(blobs):
            if self._git is None:
                self._git, asked = self._start(), at
            assert self._git.stdin and self._git.stdout
            if asked == at:
                asked += _BLOBS_ASKED_AHEAD
                with suppress(OSError):  # If git has ended, the lack of an answer shows it.
                    self._git.stdin.write(_encoded("\n".join(blobs[at:asked]) + "\n"))
                    self._git.stdin.flush()
            header = self._git.stdout.readline()
            size = header.rpartition(b" ")[2].strip()
            if header and not size.isdigit():
                yield None
            elif header and int(size) > MAX_SOURCE_BYTES:
                self.close()  # A new process is quicker than skipping the content.
                yield PAST_THE_LIMIT
            # Content ends in a line break that its size does not count.
            elif header and len(content := self._git.stdout.read(int(size) + 1)) > int(size):
                yield content[:-1]
            else:
                self.close()
                raise _refusal(self._repository.path, f"unable to read {blob}")

    def close(self) -> None:
        git, self._git = self._git, None
        if git is not None:
            with suppress(OSError), git:
                git.kill()

    def _start(self) -> "subprocess.Popen[bytes]":
        command = _command(self._repository.git_folder, ["--git-dir=.", "cat-file", "--batch"])
        pipe, unread = subprocess.PIPE, subprocess.DEVNULL
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=unread, env=_environment())


def is_bare_repository(path: Path) -> bool:
    return all((path / name).exists() for name in ("HEAD", "objects", "refs"))


def unshallow_remedy() -> str:
    return tr(
        "Run `git fetch --unshallow`. In GitHub Actions, check out with `fetch-depth: 0`; in "
        "GitLab CI, set `GIT_DEPTH: 0`."
    )


def lacks_history() -> str:
    """Say that a clone is too shallow to be used, and what to do."""
    return f"{tr('this is a shallow clone, which lacks the history.')} {unshallow_remedy()}"


def lacks_content(place: Path) -> InputError:
    message = tr(
        "this partial clone lacks the content of past files. Clone it without --filter, "
        "or run `git fetch --refetch --no-filter`."
    )
    return InputError(message, kind="missing", place=place)


def shallow_warning(repository: Repository) -> str:
    message = tr("this is a shallow clone, so older changes and fixes are not counted.")
    return warning(f"{message} {unshallow_remedy()}", kind="shallow", place=repository.path)


def run_git(
    folder: Path,
    arguments: Sequence[str],
    given: str = "",
    success: Sequence[int] = (0,),
    variables: Mapping[str, str] | None = None,
) -> bytes:
    try:
        done = subprocess.run(
            _command(folder, arguments),
            input=_encoded(given),
            capture_output=True,
            env=_environment() | dict(variables or {}),
        )
    except FileNotFoundError:
        message = tr("This needs git, which was not found. Install it.")
        raise InputError(message, kind="external") from None
    if done.returncode not in success:
        raise _refusal(folder, done.stderr.decode(errors="replace"))
    return done.stdout


def _command(folder: Path, arguments: Sequence[str]) -> list[str]:
    return ["git", *_SETTINGS, "-C", os.fspath(folder), *arguments]


def _environment() -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if name not in _UNWANTED_VARIABLES}
    return _KEEP_MEMORY | kept | {"LC_ALL": "C", "GIT_NO_LAZY_FETCH": "1"}


@cache
def _require_recent_git(search_path: str | None) -> None:
    """The check is made once for each search path."""
    with suppress(FileNotFoundError):  # `run_git` says so.
        said = subprocess.run(["git", "--version"], capture_output=True, text=True).stdout
        version = re.search(r"(\d+)\.(\d+)[.\d]*", said)
        if version and (int(version[1]), int(version[2])) < _OLDEST_GIT:
            message = tr(
                "This needs git {needed} or later, and found {version}. Upgrade git.",
                needed=".".join(map(str, _OLDEST_GIT)),
                version=version[0].rstrip("."),
            )
            raise InputError(message, kind="external")


def _is_partial_clone(folder: Path) -> bool:
    asked = ["config", "--get-regexp", r"^(remote\..*\.promisor|extensions\.partialclone)$"]
    return bool(run_git(folder, asked, success=range(256)))


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def _text(output: bytes) -> str:
    return output.decode(errors="surrogateescape")


def _refusal(folder: Path, said: str) -> InputError:
    cause = said.strip().partition("\n")[0].removeprefix("fatal: ")
    if "not a git repository" in cause:
        message = tr("not a git repository, and this needs history. Give a clone.")
        return InputError(message, kind="missing", place=folder)
    if "safe.directory" in said:
        named = re.search(r"'(.+)'", cause)
        message = tr(
            "git refuses this repository, because another user owns it. If you trust it, run: "
            "git config --global --add safe.directory {folder}",
            folder=shlex.quote(named[1] if named else os.fspath(folder.resolve())),
        )
        return InputError(message, kind="external", place=folder)
    if _LACKS_AN_OBJECT.search(said) and _is_partial_clone(folder):
        return lacks_content(folder.parent if folder.name == ".git" else folder)
    return InputError(tr("git failed ({cause}).", cause=cause), kind="external", place=folder)
