"""CODEOWNERS files, and the addresses of remotes."""

import re

from faultcast.code.files.codeowners import CodeOwners
from faultcast.code.git.remote import pages_at
from fuzz.targets import Target


def owners(content):
    parsed = CodeOwners(content.decode(errors="replace"))
    for path in ("a.js", "docs/a.md", "src/db/seed.sql"):
        assert all("@" in name for name in parsed.of(path))


def remote(content):
    pages = pages_at(content.decode(errors="replace"))
    assert pages is None or re.fullmatch(r"https?://[\w.~%+:/-]+/", pages)


TARGETS = {
    "codeowners": Target(
        owners,
        [
            "* @all\n*.js @js # Scripts\n/docs/* @docs\n",
            "^[Data][2] @data\nsrc/db/\n!src/db/*.sql\n",
        ],
        ["**", "[", "]", "\\", "!", "#", "/", "@", "?"],
    ),
    "remotes": Target(
        remote,
        ["git@host.example:a/b.git", "https://me:pw@host.example:8/scm/a/b"],
        ["ssh://", "@", ":", "/", ".git", ")", " "],
    ),
}
