"""What a branch or a work tree is compared with, and what it has renamed since."""

import os
from contextlib import suppress

from faultcast.code.git.repository import Repository, unshallow_remedy
from faultcast.code.git.trees import merge_heads
from faultcast.errors import InputError, quoted
from faultcast.messages import tr

# Where GitHub, GitLab, Bitbucket, Azure and Jenkins name the target of a pull request.
_TARGET_VARIABLES = (
    *("GITHUB_BASE_REF", "CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "BITBUCKET_PR_DESTINATION_BRANCH"),
    *("SYSTEM_PULLREQUEST_TARGETBRANCH", "CHANGE_TARGET"),
)
_DEFAULT_BRANCHES = ("main", "master", "trunk", "develop")
_REMOTES = ("origin", "upstream")


def fork_point(repository: Repository, revision: str, head: str | None = None) -> str:
    """Return where HEAD left `revision`'s line, so that others' later work is not counted."""
    # The work tree of an unfinished merge already holds what the other side brings.
    ends = [head] if head else [repository.commit(), *merge_heads(repository)]
    other = repository.commit(revision)
    try:
        return repository.run("merge-base", other, *ends).strip()
    except InputError:
        message = tr("{name} shares no history with HEAD.", name=quoted(revision))
        remedy = unshallow_remedy() if repository.is_shallow else tr("Name one that does.")
        raise InputError(f"{message} {remedy}", kind="conflict", place=repository.path) from None


def current_branch(repository: Repository) -> str:
    """Return the branch's name, which in CI only the environment may know."""
    with suppress(InputError):
        return repository.run("symbolic-ref", "--short", "HEAD").strip()
    names = ("GITHUB_HEAD_REF", "CI_MERGE_REQUEST_SOURCE_BRANCH_NAME")
    return next(filter(None, map(os.environ.get, names)), "")


def pull_request_target() -> str | None:
    """Return the branch that a CI job's pull request would be merged into."""
    return next(filter(None, map(os.environ.get, _TARGET_VARIABLES)), None)


def default_base(repository: Repository) -> str:
    """Name the pull request's target, or else the nearest default branch, or else HEAD."""
    listing = repository.run("for-each-ref", "--format=%(refname)", "refs/heads", "refs/remotes")
    known = {name.split("/", 2)[2] for name in listing.split()}
    if target := pull_request_target():
        return _pull_request_base(repository, target.removeprefix("refs/heads/"), known)
    branch = current_branch(repository)
    names = [f"{remote}/{name}" for remote in _REMOTES for name in (*_DEFAULT_BRANCHES, "HEAD")]
    candidates = [*names, *_DEFAULT_BRANCHES]
    if branch in _DEFAULT_BRANCHES:
        candidates = [f"{remote}/{branch}" for remote in _REMOTES]
    ahead = {
        name: int(repository.run("rev-list", "--count", f"{name}..HEAD", "--"))
        for name in candidates
        if name in known
    }
    return min(ahead, key=ahead.__getitem__, default="HEAD")


def _pull_request_base(repository: Repository, target: str, known: set[str]) -> str:
    for name in (f"origin/{target}", target):
        if name in known:
            return name
    if commit := os.environ.get("CI_MERGE_REQUEST_DIFF_BASE_SHA"):
        return commit
    # GitHub checks out a merge of the pull request, whose first parent is the target.
    parents = repository.run("rev-list", "--parents", "-1", "HEAD", "--").split()[1:]
    if len(parents) == 2 and os.environ.get("GITHUB_REF", "").endswith("/merge"):
        return parents[0]
    message = tr("the pull request's target, {name}, has not been fetched.", name=quoted(target))
    remedy = unshallow_remedy() if repository.is_shallow else tr("Fetch it, or give --base.")
    raise InputError(f"{message} {remedy}", kind="missing", place=repository.path)


def renames(repository: Repository, base: str, head: str | None = None) -> dict[str, str]:
    """Map old paths to new, up to `head`, or else the index, or HEAD in a bare repository."""
    # Not the work tree, since comparing with that runs the repository's own filters.
    target = [base, head or "HEAD"] if head or repository.is_bare else ["--cached", base]
    options = ("-z", "--name-status", "--find-renames", "--diff-filter=R", "--relative")
    fields = repository.run("diff", *options, "--no-ext-diff", *target, "--").split("\0")
    return dict(zip(fields[1::3], fields[2::3], strict=True))
