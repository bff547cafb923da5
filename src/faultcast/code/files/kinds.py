"""What a file is for, by its path: a migration, settings, dependencies, a template and so on."""

import re
from contextlib import suppress
from pathlib import Path

from faultcast.code.files.paths import TEST, Scope, language_of, other_language_of

MIGRATION, DEPENDENCIES, SETTINGS, TEMPLATE = "migration", "dependencies", "settings", "template"
OTHER_LANGUAGE, DOCUMENTATION, OTHER = "other_language", "documentation", "other"

_PROSE = r"md|mdx|markdown|rst|adoc|asciidoc|rdoc|org|textile|pod|\d"
# The first that matches decides. These hold for source code too, as for a migration in Ruby.
_WHATEVER_THE_LANGUAGE = {
    MIGRATION: r"(^|/)(migrations|db/migrate|alembic/versions|db/migration|changelogs?/db)/"
    r"|(^|/)db/schema\.rb$",
    DEPENDENCIES: r"^setup\.py$|(^|/)(package\.swift|conanfile\.py|build\.zig)$",
    SETTINGS: r"(^|/)settings/(base|common|dev\w*|local|prod\w*|staging)\.py$|(^|/)settings\.py$"
    r"|^config/.*\.(rb|php)$|(^|/)[\w-]+\.config\.[cm]?[jt]s$|(^|/)\.\w+rc\.[cm]?js$",
    TEMPLATE: r"\.blade\.php$",
}
_NO_SOURCE_CODE = {
    MIGRATION: r"\.(sql|ddl|prisma)$",
    DEPENDENCIES: r"[.-]lock(b|file|\.json|\.ya?ml)?$|\.(gemspec|[cfv][sb]proj|gradle(\.kts)?|sbt)$"
    r"|(^|/)(requirements[^/]*(/[^/]+)?|constraints[^/]*)\.(txt|in)$|(^|/)(go\.(mod|sum|work)"
    r"|(package|composer|vcpkg)\.json|(pyproject|cargo|libs\.versions)\.toml|pom\.xml|mix\.exs"
    r"|(\w+\.)?(gem|pip|pod)file|pubspec\.yaml|package\.resolved|packages\.(config|props))$",
    TEMPLATE: r"\.(html?|xhtml|erb|haml|slim|jinja2?|j2|twig|hbs|mustache|ejs|pug|njk|liquid|tmpl"
    r"|tpl|gohtml|jsp|ftl|[hl]?eex|cshtml|razor|astro|xaml|s?css|sass|less)$"
    r"|(^|/)(templates?|prompts?)/",
    DOCUMENTATION: rf"\.({_PROSE})$|(^|/)(readme|licen[cs]e|copying|notice|authors|contributors"
    r"|change(s|log)|news|history|thanks|release[-_]?notes)([-_]\w+)?(\.txt)?$"
    r"|(^|/)(changes|changelog(\.d)?|news(fragments)?)/[^/]+\.(txt|\w*fix|feature|misc|doc)$",
    OTHER_LANGUAGE: r"\.(exs?|[eh]rl|hs|mli?|fsx?|clj[sc]?|elm|groovy|kts|p[lm]|r|jl|nim|vb|f\d*"
    r"|(ba|z|fi)?sh|ps1|bat|cmd|rake|coffee|pyx|pyi|sol|s|asm|proto|graphql|gql|thrift)$",
    SETTINGS: r"\.(ya?ml|toml|json[c5]?|ini|cfg|conf|config|properties|xml|plist|env|tf(vars)?|hcl"
    r"|nix|cmake|mk|bazel|bzl|props|targets)$"
    r"|(^|/)(\.[^/]+|(docker|make|jenkins|proc|rake)file[^/]*|cmakelists\.txt|meson\.build|codeowners)$",
}
_RULES = [
    {kind: re.compile(rule, re.IGNORECASE) for kind, rule in rules.items()}
    for rules in (_WHATEVER_THE_LANGUAGE, _NO_SOURCE_CODE)
]
_DOCUMENTATION_FOLDER = re.compile(r"(docs?|documentation|man)/", re.IGNORECASE)
_TEST_SCRIPT = re.compile(r"[._-](test|spec)\.\w+$")
_TEST_DATA = re.compile(r"[^/]\.(\w+test|snap|golden)$")
_INTERFACE = re.compile(r"openapi|swagger|asyncapi", re.IGNORECASE)


def kind_of_path(path: str) -> str | None:
    """Return one of this module's kinds, or `TEST`. Ordinary source code gives `None`."""
    is_source = language_of(path) is not None
    rules = [*_RULES[0].items(), *(() if is_source else _RULES[1].items())]
    kind = next((kind for kind, rule in rules if rule.search(path)), None)
    if is_source or _INTERFACE.search(path):
        return kind if is_source else kind or OTHER
    # A file's own name is not enough: `test.yml` is usually a workflow.
    in_tests = Scope().why_left_out(f"{path.rpartition('/')[0]}/") == TEST
    in_tests = in_tests or bool(_TEST_DATA.search(path))
    if (in_tests and path[0] != ".") or (kind == OTHER_LANGUAGE and _TEST_SCRIPT.search(path)):
        return TEST
    if _DOCUMENTATION_FOLDER.match(path) and kind != OTHER_LANGUAGE:
        return DOCUMENTATION
    # A folder of migrations or templates has its README too.
    return DOCUMENTATION if re.search(r"(?i)(^|/)readme(\.(md|rst|txt))?$", path) else kind or OTHER


def is_code(path: Path) -> bool:
    """Whether a file that a user names is code, and not a table with a suffix of its own."""
    if language_of(path.name) or not (path.is_file() and other_language_of(path.as_posix())):
        return language_of(path.name) is not None
    with suppress(OSError), path.open("rb") as file:
        if file.read(2) == b"#!":
            return True
    return kind_of_path(path.name) != OTHER
