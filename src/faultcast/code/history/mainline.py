"""A repository's main line: its first-parent commits, each with the commits that it merged."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from faultcast.code.git.fix_messages import faulty_commits, parse_message
from faultcast.code.git.repository import Repository

# No path in git holds a NUL, so the files of an imported project can collide with no others.
IMPORTED = "\0"

# Each setting is spelled out, so that a user's git configuration changes no result.
_LOG = (
    *("log", "-z", "--no-color", "--no-notes", "--no-follow", "--encoding=UTF-8"),
    "--format=%H %P%x00%ct%x00%an%x00%ae%x00%B",
)
_BOT = re.compile(
    r"\[bot\]|[-_ .](ro)?bot\b|^(ro)?bot\b|\b(dependabot|renovate|greenkeeper|github.actions"
    r"|pre-commit.ci|weblate|semantic-release|scala.steward|snyk)\b",
    re.IGNORECASE,
)
# These accounts are marked as bots, but they write features and fixes as a person does.
_CODING_AGENT = re.compile(r"copilot|claude|codex|cursor|devin|jules", re.IGNORECASE)
_MAX_MESSAGE_LENGTH = 4000


class Commit(NamedTuple):
    """One change to the main line. A merge stands for its whole branch.

    author: a name and address, before any mailmap; for a merge, whoever wrote most
    of the branch's commits.
    merged: the id and message of each commit in the branch, oldest first, less merges.
    namespace: for a commit of another project that a later merge imports, as `git subtree`
    does, a prefix for its paths.
    imports: for such a merge, that project's last commit and its namespace.
    names: the starts of the ids that its messages name as faulty.
    """

    id: str
    parent: str | None
    time: int
    author: str
    is_bot: bool
    message: str
    merged: tuple[tuple[str, str], ...] = ()
    namespace: str = ""
    imports: tuple[str, str] | None = None
    names: tuple[str, ...] = ()

    @property
    def subject(self) -> str:
        """The first line that says what the change does, which in a merge may come later."""
        first = self.merged[0][1] if self.merged else self.message
        return parse_message(self.message).title or first.strip().partition("\n")[0]


class _Logged(NamedTuple):
    id: str
    parents: list[str]
    time: int
    author: str
    is_bot: bool
    message: str
    names: list[str]


def read_mainline(repository: Repository, head: str, after: str | None = None) -> list[Commit]:
    """Return the commits up to `head`, oldest first, or only those that follow `after`.

    An imported project's commits stand just before the merge that imports them.
    """
    wanted = [head] if after is None else [head, f"^{after}"]
    fields = repository.run_bare(*_LOG, *wanted, "--").split("\0")
    logged = {}
    for ids, time, name, email, message in zip(*[iter(fields)] * 5, strict=False):
        commit, *parents = ids.split()
        author, who = f"{name} <{email}>", f"{name} {email.partition('@')[0]}"
        is_bot = bool(_BOT.search(who)) and not _CODING_AGENT.search(who)
        text, names = message[:_MAX_MESSAGE_LENGTH], faulty_commits(message)
        logged[commit] = _Logged(commit, parents, int(time or 0), author, is_bot, text, names)
    # In a shallow clone, every branch that was cut off looks like another project.
    return _follow(logged, head, "", may_import=not repository.is_shallow)


def canonical_authors(
    repository: Repository, commit: str, authors: Iterable[str]
) -> dict[str, str]:
    """Map each author to one lower-case address, by the `.mailmap` that `commit` holds."""
    names = list(authors)
    settings = ("-c", f"mailmap.blob={commit}:.mailmap", "-c", f"mailmap.file={os.devnull}")
    given = "".join(f"{name}\n" for name in names)
    output = repository.output_bare([*settings, "check-mailmap", "--stdin"], given)
    addresses = (line.rpartition(b"<")[2].decode(errors="replace") for line in output.split(b"\n"))
    return {name: address.lower() for name, address in zip(names, addresses, strict=False)}


def ignored_revisions(repository: Repository, commit: str) -> frozenset[str]:
    """Return the commits that `.git-blame-ignore-revs` lists at `commit`."""
    (content,) = repository.contents([f"{commit}:.git-blame-ignore-revs"])
    text = (content or b"").decode("utf-8-sig", errors="replace").lower()
    return frozenset(re.findall(r"(?m)^\s*([0-9a-f]{40,64})\b", text))


def _follow(
    logged: dict[str, _Logged], head: str, namespace: str, may_import: bool
) -> list[Commit]:
    """Take the main line that ends in `head` out of `logged`, with all that it merged."""
    tips = _first_parents(logged, head)
    for tip in tips:
        del logged[tip.id]
    commits: list[Commit] = []
    for tip in reversed(tips):
        imports = None
        side = _first_parents(logged, tip.parents[1]) if len(tip.parents) > 1 else []
        if may_import and side and not side[-1].parents:
            imports = (side[0].id, f"{IMPORTED}{side[-1].id}/")
            commits += _follow(logged, *imports, may_import)
        branch = [commit for commit in _take_branch(logged, tip) if len(commit.parents) < 2]
        people = Counter(commit.author for commit in branch or [tip] if not commit.is_bot)
        commits.append(
            Commit(
                tip.id,
                tip.parents[0] if tip.parents else None,
                tip.time,
                people.most_common(1)[0][0] if people else tip.author,
                not people,
                tip.message,
                tuple((commit.id, commit.message) for commit in branch),
                namespace,
                imports,
                tuple(name for commit in (tip, *branch) for name in commit.names),
            )
        )
    return commits


def _first_parents(logged: dict[str, _Logged], head: str) -> list[_Logged]:
    chain: list[_Logged] = []
    parents: Sequence[str] = [head]
    while parents and parents[0] in logged:
        chain.append(logged[parents[0]])
        parents = chain[-1].parents
    return chain


def _take_branch(logged: dict[str, _Logged], merge: _Logged) -> list[_Logged]:
    """Remove and return the merge's ancestors that are still in `logged`, parents first."""
    branch, pending = [], [merge]
    while pending:
        parent = next((name for name in pending[-1].parents if name in logged), None)
        if parent is None:
            branch.append(pending.pop())
        else:
            pending.append(logged.pop(parent))
    return branch[:-1]
