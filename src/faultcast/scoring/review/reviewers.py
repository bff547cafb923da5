"""Whom to ask about a change: the recent authors of the lines that it touches, and the owners."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from faultcast.code.files.codeowners import LOCATIONS, CodeOwners
from faultcast.code.git.repository import Repository, run_git
from faultcast.code.history.dates import YEAR
from faultcast.code.history.proposed_change import ProposedChange
from faultcast.code.history.state import History
from faultcast.scoring.review.edits import Edit

MAX_AUTHORS = 3
_MAX_PATHS_TO_MATCH = 500

Person = tuple[str, str]
"""A name and an address."""


@dataclass(frozen=True)
class Reviewer:
    """An owner has no `email`, and its `name` is as CODEOWNERS has it."""

    name: str
    email: str | None
    source: Literal["history", "codeowners"]


def reviewers_of(
    repository: Repository,
    history: History,
    change: ProposedChange,
    edits: Sequence[Edit],
    head: str | None,
) -> list[Reviewer]:
    """`history` ends before the change. Nobody is rated: lines count, and newer ones count more."""
    if not (history.changes and change.paths):
        return []
    weights: dict[str, float] = {}
    for number, lines in _touched_lines(history, edits).items():
        past = history.changes[number]
        if past.author:
            weight = lines * 0.5 ** ((history.now - past.time) / YEAR)
            weights[past.author] = weights.get(past.author, 0) + weight
    base = next(past.id for past in reversed(history.changes) if past.id)
    own = _own_authors(repository, change, base, head)
    active = {c.author for c in history.changes if c.author and history.now - c.time <= YEAR}
    people = _people(repository, head or base, [*weights, *own, *active] if weights else own)
    own_aliases = _aliases(people, own)
    taken, recent, found = set(own_aliases), _aliases(people, active), []
    for author in sorted(weights, key=weights.__getitem__, reverse=True):
        aliases = _aliases(people, [author])
        if aliases & recent and not aliases & taken:
            found.append(Reviewer(*people[author], "history"))
            taken |= aliases
    owners = [name for name in _owners(repository, change) if name.casefold() not in own_aliases]
    return [*found[:MAX_AUTHORS], *(Reviewer(name, None, "codeowners") for name in owners)]


def _aliases(people: dict[str, Person], authors: Iterable[str]) -> set[str]:
    """People use several addresses with one name, and several names with one address."""
    own = {part.casefold() for author in authors for part in people.get(author, ()) if part}
    others = ({part.casefold() for part in person if part} for person in people.values())
    return own.union(*(other for other in others if other & own))


def _touched_lines(history: History, edits: Sequence[Edit]) -> Counter[int]:
    """Count by the change that wrote them. An insertion touches the lines on both its sides."""
    origins: Counter[int] = Counter()
    for edit in edits:
        if file := history.files.get(edit.diff.old_path or ""):
            start, removed = edit.hunk.start, edit.hunk.removed
            lines = file.lines[start : start + removed] or file.lines[max(start - 1, 0) : start + 1]
            origins.update(origin for _, origin, _ in lines)
    return origins


def _own_authors(
    repository: Repository, change: ProposedChange, base: str, head: str | None
) -> list[str]:
    authors = []
    if head and change.commits:
        layout = "--format=%an <%ae>%n%(trailers:key=Co-authored-by,valueonly,unfold)"
        authors = repository.run_bare("log", "--no-merges", layout, head, f"^{base}", "--").split(
            "\n"
        )
    if not change.commit.id:
        me = run_git(repository.path, ["var", "GIT_AUTHOR_IDENT"], success=(0, 128))
        authors.append(me.decode(errors="surrogateescape").rpartition(">")[0] + ">")
    return [author for author in authors if author.endswith(">") and "<" in author]


def _people(repository: Repository, commit: str, authors: Sequence[str]) -> dict[str, Person]:
    """Name each author as the `.mailmap` of `commit` does."""
    names = list(dict.fromkeys(authors))
    settings = ("-c", f"mailmap.blob={commit}:.mailmap", "-c", f"mailmap.file={os.devnull}")
    given = "".join(f"{name}\n" for name in names)
    output = repository.output_bare([*settings, "check-mailmap", "--stdin"], given)
    parts = (line.rpartition("<") for line in output.decode(errors="replace").split("\n"))
    people = ((name.strip(), address.removesuffix(">")) for name, _, address in parts)
    return dict(zip(names, people, strict=False))


def _owners(repository: Repository, change: ProposedChange) -> list[str]:
    """As on the hosts, the base's file counts, so that a change cannot choose its own owners."""
    before = change.trees[0]
    location = next(filter(before.blob_at, LOCATIONS), None)
    if location is None:
        return []
    content = before.contents(repository, [location])[location]
    owners = CodeOwners((content or b"").decode("utf-8-sig", errors="replace"), location)
    paths = [p for p in change.paths if before.blob_at(p) or change.staged.blob_at(p)]
    paths += [diff.path for diff in change.product if diff.path and diff.path not in paths]
    counts = Counter(name for path in paths[:_MAX_PATHS_TO_MATCH] for name in owners.of(path))
    return [name for name, _ in counts.most_common()]
