"""The patch between two trees, of which either may be uncommitted."""

from faultcast.code.files.content import kind_of_content
from faultcast.code.files.paths import TEST, UNREADABLE
from faultcast.code.git.comparing import diff_of
from faultcast.code.git.repository import Repository
from faultcast.code.git.trees import Tree
from faultcast.code.history.commits import PRODUCT
from faultcast.code.history.patches import Patch, RawEntry, parse_patch
from faultcast.code.history.state import History


def patch_between(repository: Repository, before: Tree, after: Tree, history: History) -> Patch:
    """Diff the product code and the tests, with the same options as for past commits."""
    changed, language_of = after.changed_from(before), history.scope.language_of
    paths = [
        path
        for path in changed
        if history.classify(path) in (PRODUCT, TEST) and path.startswith(repository.prefix)
    ]
    if not paths:
        return Patch([], [])
    found = after.contents(repository, paths)
    old, new = _with_unix_lines(before.contents(repository, paths)), _with_unix_lines(found)

    def read(entry: RawEntry) -> tuple[bytes, bytes]:
        return old.get(_within(entry.old_path) or "", b""), new.get(_within(entry.path) or "", b"")

    files = []
    for diff in parse_patch(
        diff_of(old, new), read, lambda path: language_of(_within(path) or "")
    ).files:
        diff = diff._replace(old_path=_within(diff.old_path), path=_within(diff.path))
        if diff.path:
            content = found[diff.path]
            kind = (
                UNREADABLE
                if content is None
                else kind_of_content(content, language_of(diff.path) or "")
            )
            diff = diff._replace(blob=after.entries[diff.path].blob, kind=kind)
        files.append(diff)
    return Patch(files, [])


def _with_unix_lines(contents: dict[str, bytes | None]) -> dict[str, bytes]:
    """What is out of reach becomes a binary file. UTF-16 is left whole, to be decoded later."""
    texts = {path: b"\0" if content is None else content for path, content in contents.items()}
    return {p: text if b"\0" in text else text.replace(b"\r\n", b"\n") for p, text in texts.items()}


def _within(path: str | None) -> str | None:
    return path and path.partition("/")[2]
