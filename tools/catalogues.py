"""Bring the gettext catalogues up to date with the source, and list what needs translating.

Usage: catalogues.py [DOMAIN...]
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

PACKAGE = Path(__file__).parents[1] / "src" / "faultcast"
LANGUAGE = "uk"

# A file belongs to the first domain that has a prefix of its path.
_PAGES = "workbench/static/pages/"
DOMAINS = {
    "growth": (
        *("reliability/growth/", "report/growth/", "cli/growth", "cli/issues", "trackers/"),
        *("code/git/bug_ids", "training/forecast/"),
    ),
    "blocks": (
        *("reliability/blocks/", "reliability/fault_trees/", "reliability/markov/"),
        *("reliability/chains/", "reliability/boolean/", "reliability/coherent/"),
        *("reliability/documents", "reliability/other_formats"),
        *("report/blocks/", "report/chains/", "cli/blocks", "cli/chain"),
    ),
    "architecture": (
        *("reliability/", "report/architecture/", "report/estimates", "report/scenarios"),
        *("code/tracing/", "cli/architecture", "cli/estimate/", "cli/scenarios", "cli/trace"),
    ),
    "risk": (
        *("report/risk/", "report/defects/score", "report/defects/sarif", "cli/score"),
        *("api/scoring", "code/files/codeowners", "scoring/overview/", "api/overview"),
        *(f"{package}/trend" for package in ("api", "cli", "evaluation", "report", "scoring")),
        *("workbench/trend", f"{_PAGES}trend"),
    ),
    "metrics": ("code/files/", "code/metrics/", "cli/measure"),
    "fixes": ("code/git/fix_", "code/coverage/"),
    "history": ("code/",),
    "monitoring": ("scoring/data_checks", "evaluation/monitor", "report/monitor", "cli/monitor"),
    "source": ("scoring/repository/", "scoring/review/", "scoring/source", "evaluation/backtest"),
    "experiments": (
        *("training/tracking/", "report/experiments/", "cli/compare", "cli/promote"),
        *("workbench/experiments", f"{_PAGES}experiments"),
        *("api/benchmark", "cli/benchmark", "report/benchmark"),
    ),
    "repository": (
        *("api", "mcp", "settings", "report/review/"),
        *("cli/mine", "cli/evaluate", "cli/review", "cli/source", "cli/options", "cli/mcp"),
    ),
    "study": ("training/leakage", "report/defects/study", "cli/study"),
    "training": (
        *("training/", "model/", "scoring/", "evaluation/", "report/defects/", "project/"),
        *("workflow", "stages/", "cli/stage", "cli/train", "cli/corpus", "cli/init", "cli/fetch"),
    ),
    "workbench": ("workbench/", "cli/serve"),
    "common": ("",),
}
KEYWORDS = {
    "python": {
        "tr": (1,),
        "N_": (1,),
        "tr_plural": (1, 2),
        "tr_context": ((1, "c"), 2),
        "counted": (2, 2),
    },
    "javascript": {"t": (1,), "N_": (1,)},
}


def source_files(domain: str) -> Iterator[Path]:
    for path in sorted([*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.js")]):
        name = path.relative_to(PACKAGE).as_posix()
        if domain == next(key for key, prefixes in DOMAINS.items() if name.startswith(prefixes)):
            yield path


def extracted(domain: str) -> Catalog:
    """Return the templates in a domain's source, with no translations."""
    catalog = Catalog(locale=LANGUAGE, domain=domain)
    for path in source_files(domain):
        method = "python" if path.suffix == ".py" else "javascript"
        for _, message, _, context in extract_from_file(method, path, KEYWORDS[method]):
            catalog.add(message, context=context)
        for message in _within_f_strings(path) if method == "python" else ():
            catalog.add(message)
    return catalog


def _within_f_strings(path: Path) -> list[str]:
    """Babel does not look into f-strings before Python 3.12."""
    text = path.read_text("utf-8")
    return re.findall(r"\{tr\('([^']+)'", text)


def catalogue_path(domain: str) -> Path:
    return PACKAGE / "locale" / LANGUAGE / f"{domain}.po"


def stored(domain: str) -> Catalog:
    if not catalogue_path(domain).exists():
        return Catalog(locale=LANGUAGE, domain=domain)
    with catalogue_path(domain).open("rb") as file:
        return read_po(file, locale=LANGUAGE)


def is_translated(message) -> bool:
    return all(message.string) if isinstance(message.string, tuple | list) else bool(message.string)


def update(domain: str) -> list[str]:
    """Rewrite a domain's catalogue, and return the templates that still lack a translation."""
    catalog = extracted(domain)
    # A message that moves to another file keeps its translation.
    known = {
        (message.context, message.id): message.string
        for other in (*DOMAINS, domain)
        for message in stored(other)
        if message.id and is_translated(message)
    }
    for message in catalog:
        if message.id:
            blank = ("",) * catalog.num_plurals if message.pluralizable else ""
            message.string = known.get((message.context, message.id), blank)
            message.flags.clear()
    with catalogue_path(domain).open("wb") as file:
        file.write(
            b'# Model-written Ukrainian.\nmsgid ""\nmsgstr ""\n'
            + f'"Language: {LANGUAGE}\\n"\n"Plural-Forms: {catalog.plural_forms}\\n"\n'.encode()
            + b'"Content-Type: text/plain; charset=utf-8\\n"\n\n'
        )
        write_po(file, catalog, width=100, no_location=True, omit_header=True)
    return [message.id for message in catalog if message.id and not is_translated(message)]


if __name__ == "__main__":
    for name in sys.argv[1:] or DOMAINS:
        for template in update(name):
            print(f"{name}: {template!r}")
