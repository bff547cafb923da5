"""Fill a call's arguments from the repository's settings."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from faultcast.api.arguments import AnyPath, opened, scope_of, several
from faultcast.code.files.paths import Scope
from faultcast.code.files.work_tree import placed
from faultcast.code.git.changes import default_base, pull_request_target
from faultcast.code.git.repository import Repository, is_bare_repository
from faultcast.code.history.revisions import commit_at
from faultcast.errors import InputError, quoted
from faultcast.messages import notice, reworded, spelled, tr, warning
from faultcast.settings.patterns import Accepted, from_top
from faultcast.settings.sources import OWN_FILE, PYPROJECT, Folder, Revision, top_folder

if TYPE_CHECKING:
    from faultcast.scoring.model import Model
    from faultcast.scoring.repository.model import RepositoryModel
    from faultcast.settings.parsing import SettingsFile
    from faultcast.tables.table import Table

_GATES = ("fail_above", "fail_rise", "fail_on", "fail_below")


@dataclass(frozen=True, eq=False)
class Configured:
    """arguments: the call's own, filled in, with all patterns of paths in a `scope`.

    notes: which settings applied, for stderr. file: the settings, if there are any.
    """

    arguments: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    accepted: Accepted = field(default_factory=Accepted)
    file: "SettingsFile | None" = None


def with_settings(
    path: AnyPath,
    arguments: Mapping[str, Any],
    *,
    base: str | None = None,
    needs_history: bool = False,
) -> Configured:
    """Fill each of `arguments` that is unset from the settings of the repository at `path`.

    Those of the revision `base` apply if it is given, and so do those of `since`, or of a pull
    request's target, if there is a gate. `at` takes its own. A call that `needs_history` is given
    no model of tables. With `settings=False` among the arguments, as in the result, none are read.
    """
    filled = {"scope": _scope(arguments, {}), **arguments, "settings": False}
    if arguments.get("settings") is False or not Path(path).exists():
        return Configured(filled)
    top, is_repository = top_folder(Path(path), filled["scope"].ceiling)
    source = _own_source(top, base, arguments.get("at")) if is_repository else Folder(top)
    target = _gating_base(source, arguments) if is_repository and not base else None
    source = target or source
    folder = Path(path).resolve() if Path(path).is_dir() else Path(path).resolve().parent
    prefix = "".join(f"{part}/" for part in folder.relative_to(top).parts)
    file = _settings_of(source)
    notes = _unread(source, file, prefix)
    if file:
        taken, said = _taken(arguments, source, file, needs_history)
        filled |= {name: taken[name] for name in taken.keys() - {"include", "exclude"}}
        filled["scope"], notes = _scope(arguments, taken, prefix), [*said, *notes]
    if target:  # A change could also hide its files by marking them in .gitattributes.
        filled["scope"] = placed(filled["scope"], Repository.at(folder), target.commit)
    return Configured(filled, notes, Accepted((file and file.values.accepted) or (), prefix), file)


def _own_source(top: Path, base: str | None, at: str | None) -> Folder:
    """A base's settings are those at its tip: a branch can choose its merge base."""
    if not (base or at or is_bare_repository(top)):
        return Folder(top)
    repository = Repository.at(top)
    return Revision(repository, base or commit_at(repository, at or "HEAD"))


def _gating_base(own: Folder, arguments: Mapping[str, Any]) -> Revision | None:
    """Return `since`, or a pull request's target, if a flag or its settings ask for a gate."""
    since = arguments.get("since")
    if arguments.keys().isdisjoint(_GATES) or not (since or pull_request_target()):
        return None
    try:
        repository = Repository.at(own.top)
        target = Revision(repository, since or default_base(repository))
    except InputError:
        if since:
            raise
        if not ((file := own.settings()) and _has_gate(file, arguments)):
            return None
        message = tr(
            "a pull request is gated by the settings of its target, {name}. Fetch that branch, "
            "or give {flag}.",
            flag=_no_settings(),
            name=quoted(pull_request_target()),
        )
        raise InputError(message, kind="missing", place=own.top) from None
    return target if _has_gate(_settings_of(target), arguments) else None


def _taken(
    arguments: Mapping[str, Any], source: Folder, file: "SettingsFile", needs_history: bool
) -> tuple[dict[str, Any], list[str]]:
    """Return the settings that fill an argument, and notes that say which those are."""
    stated = {name: value for name, value in file.values if _applies(name, value, arguments)}
    taken = {name: value for name, value in stated.items() if _is_unset(name, arguments[name])}
    overridden = [name for name in stated if name not in taken]
    notes = _open_files(taken, arguments, source, file, needs_history)
    # These two have no flag. Only a review takes `staged`, and both it and `score` take `coverage`.
    others = {"critical": "staged", "accepted": "coverage"}
    used = [*taken, *(k for k in others if getattr(file.values, k) and others[k] in arguments)]
    return taken, [*_summary(file.origin, used, overridden), *notes]


def _has_gate(file: "SettingsFile | None", arguments: Mapping[str, Any]) -> bool:
    stated = dict(file.values) if file else {}
    return any(
        arguments.get(name) is not None or _applies(name, stated.get(name), arguments)
        for name in _GATES
    )


def _settings_of(source: Folder) -> "SettingsFile | None":
    try:
        return source.settings()
    except InputError as error:
        if not source.name:
            raise
        remedy = tr("To run without it, give {flag}.", flag=_no_settings())
        raise InputError(f"{error.cause} {remedy}", kind=error.kind, place=error.place) from None


def _no_settings() -> str:
    return "--no-settings" if spelled("settings").startswith("--") else "settings=False"


def _applies(name: str, value: Any, arguments: Mapping[str, Any]) -> bool:
    if name == "fail_rise" and not arguments.get("since"):
        return False
    # A report describes the code as it is now.
    if name == "coverage" and (arguments.get("commits") or arguments.get("at")):
        return False
    return value is not None and name in arguments


def _is_unset(name: str, value: Any) -> bool:
    is_empty = isinstance(value, str | list | tuple) and not value
    return value is None or is_empty or (name == "all_files" and not value)


def _scope(arguments: Mapping[str, Any], taken: Mapping[str, Any], prefix: str = "") -> Scope:
    """The settings' patterns start at the top, and a flag's at the folder `prefix`."""
    all_files = bool(arguments.get("all_files") or taken.get("all_files"))
    include, excluded = several(arguments.get("include")), several(taken.get("exclude"))
    # Exclusion wins over inclusion, but a flag wins over the settings.
    excepted = [f"!{from_top(one, prefix)}" for one in include if excluded and one[:1] != "!"]
    return replace(
        scope_of(arguments.get("exclude"), all_files, arguments.get("ceiling")),
        include=include,
        top_include=several(taken.get("include")),
        top_exclude=(*excluded, *excepted),
    )


def _open_files(
    taken: dict[str, Any],
    arguments: Mapping[str, Any],
    source: Folder,
    file: "SettingsFile",
    needs_history: bool,
) -> list[str]:
    """Replace each name in `taken` by what it names, and drop what the model cannot use."""
    notes = []
    if "model" in taken:
        taken["model"] = _model(taken["model"], source, file)
    if taken.keys() & {"model", "fix_pattern", "bugs", "level"}:
        model = taken.get("model") or (arguments.get("model") and opened(arguments["model"]))
        for name in _unusable(model, needs_history) if model else ():
            taken.pop(name, None)
    if "bugs" in taken:
        taken["bugs"] = _export(taken["bugs"], source, file)
    if "coverage" in taken:
        reports = {
            name: source.on_disk(name, file.place_of("coverage")) for name in taken["coverage"]
        }
        taken["coverage"] = [*filter(None, reports.values())]
        text = tr("this coverage report is absent, so it is not used. Run the tests first.")
        notes = [notice(text, kind="no_coverage", place=n) for n in reports if not reports[n]]
        if not taken["coverage"]:
            del taken["coverage"]
    return notes


def _unusable(model: "Model | RepositoryModel", needs_history: bool) -> tuple[str, ...]:
    """A model of tables rates no change, and keeps the rule for fixes that it was trained with."""
    from faultcast.scoring.model import Model

    if not isinstance(model, Model):
        return ()
    if needs_history:
        return ("model",)
    cites_bugs = json.loads(model.manifest.labelling or "{}").get("bug_ids")
    of_files = model.manifest.level == "file"
    return ("fix_pattern", *(() if cites_bugs else ("bugs",)), *(("level",) if of_files else ()))


def _model(name: str, source: Folder, file: "SettingsFile") -> "Model | RepositoryModel":
    """`load_model` is not asked, since it takes addresses, and lets a file shadow a name."""
    from faultcast.model.onnx_session import read_contents
    from faultcast.scoring import models

    if name in ("starter", "repository"):
        return models.starter_model() if name == "starter" else models.repository_model()
    content, origin = source.named_file(name, file.place_of("model")), source.origin(name)
    return models.model_of(read_contents(content, origin), origin)


def _export(name: str, source: Folder, file: "SettingsFile") -> "Table":
    from faultcast.trackers.api_pages import read_export

    with TemporaryDirectory() as folder:
        copy = Path(folder, Path(name).name)
        copy.write_bytes(source.named_file(name, file.place_of("bugs")))

        def renamed(text: str) -> str:
            return text.replace(str(copy), source.origin(name))

        try:
            table = read_export(copy)
        except InputError as error:
            raise error.reworded(renamed) from None
    notes = tuple(reworded(note, renamed) for note in table.notes)
    return replace(table, origin=renamed(table.origin), notes=notes)


def _summary(origin: str, used: list[str], overridden: list[str]) -> list[str]:
    def keys(names: list[str]) -> str:
        return ", ".join(name.replace("_", "-") for name in names)

    parts = [
        *([tr("Settings from {file}: {keys}.", file=origin, keys=keys(used))] if used else []),
        *(
            [tr("Flags override {keys} in {file}.", file=origin, keys=keys(overridden))]
            if overridden
            else []
        ),
    ]
    return [notice(" ".join(parts), kind="settings")] if parts else []


def _unread(source: Folder, file: "SettingsFile | None", prefix: str) -> list[str]:
    """Name the settings that a user may expect to apply, and that do not."""
    notes, here = [], Folder(source.top)
    if prefix and (source.top / prefix / OWN_FILE).exists():
        text = tr("settings are read only at the top of the repository. Move them there.")
        notes.append(warning(text, kind="unread_settings", place=prefix + OWN_FILE))
    try:
        if file and not file.table and source.settings_in(PYPROJECT):
            text = tr("[tool.faultcast] is not read, since there is a faultcast.toml.")
            notes.append(warning(text, kind="unread_settings", place=source.origin(PYPROJECT)))
        own = here.settings() if source.name else None
    except InputError as error:
        return [*notes, warning(error.cause, kind="invalid_settings", place=error.place)]
    if own and own.values != (file and file.values):
        text = (
            tr("this version is not used, since that of {base} applies.", base=source.name)
            if file
            else tr("not used, since {base} does not have it yet.", base=source.name)
        )
        notes.append(notice(text, kind="unread_settings", place=own.origin))
    return notes
