"""CODEOWNERS and .gitattributes files, and the addresses of remotes."""

import re

from faultcast.code.files.codeowners import CodeOwners
from faultcast.code.files.linguist import marks_of, read_marks
from faultcast.code.git.remote import pages_at
from fuzz.targets import Target


def owners(content):
    parsed = CodeOwners(content.decode(errors="replace"))
    for path in ("a.js", "docs/a.md", "src/db/seed.sql"):
        assert all("@" in name for name in parsed.of(path))


def attributes(content):
    marks = read_marks({".gitattributes": content, "src/.gitattributes": content})
    for path in ("a.js", "src/vendor/lib/a.min.js"):
        assert set(marks_of(path, marks).values()) <= {True, False, None}


def remote(content):
    pages = pages_at(content.decode(errors="replace"))
    assert pages is None or re.fullmatch(r"https?://[\w.~%+:/-]+/", pages)


TARGETS = {
    "codeowners": Target(
        owners,
        [
            "* @all\n*.js @js # Scripts\n/docs/* @docs\n",
            "^[Data][2] @data\nsrc/db/\n!src/db/*.sql\n",
            "*" * 40 + "src/db/*.sql @slow\n[[Data][1] @data\n",
        ],
        ["**", "[", "]", "\\", "!", "#", "/", "@", "?"],
    ),
    "gitattributes": Target(
        attributes,
        [
            '*.js linguist-vendored\n"a b/**" -linguist-generated\n',
            "[attr]made linguist-generated=true\n**/vendor/**/[a-c]*.js made !linguist-vendored\n",
        ],
        ["**", "[", "]", "[^", "\\", "!", "#", "/", "-", "?", '"'],
    ),
    "remotes": Target(
        remote,
        ["git@host.example:a/b.git", "https://me:pw@host.example:8/scm/a/b"],
        ["ssh://", "@", ":", "/", ".git", ")", " "],
    ),
}
