"""The work behind the Experiments page: listing runs, comparing some, and promoting one."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

from faultcast.errors import InputError, listed, require
from faultcast.messages import tr
from faultcast.report.common.page import Callout, Section
from faultcast.report.common.table import number
from faultcast.report.experiments import page, tables, verdicts
from faultcast.scoring.models import starter_model
from faultcast.workbench.request import TaskRequest, TaskResult

if TYPE_CHECKING:
    from faultcast.training.tracking.comparison import RunIndex
    from faultcast.training.tracking.search import TrackedRun

_FIRST_RUNS, _MORE_RUNS = 8, 50
_FIRST_GROUPS, _MORE_GROUPS = 5, 20
_FIRST_BENCHMARKS = 3


def experiments(request: TaskRequest) -> TaskResult:
    """Show a benchmark, or compare some runs."""
    try:
        index, by = _open(request)
    except InputError as error:
        if error.kind != "missing":
            raise
        return _example(error)

    from faultcast.training.tracking.comparison import other_runs
    from faultcast.training.tracking.decision import decide
    from faultcast.training.tracking.promotions import champion_history

    runs = _in_experiment(request, index)
    benchmark, suggested = _shown_unless_picked(request, index, by)
    if benchmark:
        return {"sections": _benchmark_sections(benchmark)}
    picked = [_run(index, key) for key in request.texts("picked")] or suggested
    request.progress(tr("Comparing runs"), 0, 0)
    decision = decide(index, picked, by)
    sections = page.decision_sections(decision) if picked else [("", [tr("No run is ticked.")])]
    sections += page.history_sections(champion_history())
    if others := other_runs([run for run in runs if not run.is_benchmark])[:_MORE_RUNS]:
        sections.append((tr("Other runs"), [tables.other_runs_table(others)]))
    candidates = [
        {"id": run["run_id"], "text": tr("Promote {letter}", letter=run["letter"])}
        for run in decision["runs"]
        if run["model"] and not run["champion"]
    ]
    return {"sections": sections, "candidates": candidates}


def experiment_runs(request: TaskRequest) -> TaskResult:
    """Return the first runs of the first groups. `more` names each group once for each step."""
    try:
        index, by = _open(request)
    except InputError as error:
        if error.kind != "missing":
            raise
        return {}

    from faultcast.training.tracking.comparison import keep_unusual_settings
    from faultcast.training.tracking.decision import MAX_PICKED

    runs = _in_experiment(request, index)
    words, more = (request.text("find") or "").casefold().split(), request.texts("more")
    picked = [key for key in request.texts("picked") if key in index.group_of]
    benchmark, runs_to_suggest = _shown_unless_picked(request, index, by)
    suggested = [run.run_id for run in runs_to_suggest]
    ticked = set(picked or suggested)
    limit, has_more = _FIRST_GROUPS + _MORE_GROUPS * more.count("groups"), False
    groups: list[dict[str, object]] = []
    for group in index.ranked_groups(runs, by):
        entries = [index.describe(run, position, by) for position, run in enumerate(group)]
        keep_unusual_settings(entries)
        # A ticked run stays in the list, so that it can be unticked.
        found = [e for e in entries if e["run_id"] in ticked or _matches(e, words)]
        if len(groups) >= limit and not any(entry["run_id"] in ticked for entry in found):
            has_more = has_more or bool(found)
        elif found:
            groups.append(_listed_group(found, by, more, ticked, words))
    return {
        "groups": groups,
        "benchmarks": _listed_benchmarks(runs, benchmark, words, more),
        "has_more": has_more,
        "experiments": sorted({run.experiment for run in index.runs}),
        "measures": {key: verdicts.measure_name(key) for key in verdicts.MEASURE_NAMES},
        "picked": picked,
        "suggested": suggested,
        "max_picked": MAX_PICKED,
    }


def promotion_preview(request: TaskRequest) -> TaskResult:
    """Return the question to confirm before a promotion, with the evidence for or against."""
    index, by = _open(request)
    from faultcast.training.tracking.decision import against_champion

    run = _run(index, request.text("run") or "")
    plan = against_champion(index, run, by)
    names = {"run": run.name, "version": plan["version"], "model": plan["model"]}
    texts = [tr("Make {run} (version {version}) the champion of {model}?", **names)]
    if plan["replaces"]:
        address = f"models:/{plan['model']}@champion"
        texts.append(
            tr(
                "It replaces version {version} for everything that loads {address}.",
                version=plan["replaces"],
                address=address,
            )
        )
    evidence = _evidence(run, plan["decision"]) if plan["decision"] else []
    return {
        "question": " ".join(texts),
        "evidence": [{"text": callout.text, "tone": callout.tone} for callout in evidence],
        "replaces": plan["replaces"],
    }


def promote_run(request: TaskRequest) -> TaskResult:
    """Make a run the champion, unless the champion is no longer the version that it `replaces`."""
    index, _ = _open(request)
    from faultcast.training.tracking import manual

    run = _run(index, request.text("run") or "")
    reason, replaces = request.text("reason") or "", request.text("replaces")
    model, version, _ = manual.promote_run(run, reason, replaces=replaces)
    return {
        "done": tr(
            "Version {version} of {model} is now the champion.", version=version, model=model
        )
    }


def _open(request: TaskRequest) -> tuple["RunIndex", str]:
    """Return the store's runs and the measure to rank by. MLflow may be imported after this.

    The store is read once for each `visit`, which the page changes when it wants fresh runs.
    """
    request.progress(tr("Reading runs"), 0, 0)
    require("train", "mlflow")
    from faultcast.training.tracking.client import tracking_uri
    from faultcast.training.tracking.comparison import check_measure

    by, visit = request.text("by") or "roc_auc", request.text("visit")
    check_measure(by)
    return (_read if visit else _read.__wrapped__)(tracking_uri(), visit), by


@lru_cache(maxsize=2)
def _read(uri: str, visit: str | None) -> "RunIndex":
    from faultcast.training.tracking.comparison import read_index

    return read_index(None)


def _listed_group(
    runs: list[dict[str, Any]], by: str, more: list[str], ticked: set[str], words: list[str]
) -> dict[str, Any]:
    key = str(runs[0]["group"])
    limit = _FIRST_RUNS + _MORE_RUNS * more.count(key)
    shown = [
        run
        for position, run in enumerate(runs)
        if position < limit or run["champion"] or run["run_id"] in ticked
    ]
    return {
        "key": key,
        "heading": tables.group_heading(runs[0]),
        "count": tr("Showing {shown:,} of {total:,} runs.", shown=len(shown), total=len(runs)),
        "has_more": len(shown) < len(runs),
        "runs": [
            {
                "id": run["run_id"],
                "name": verdicts.run_name(run),
                "started": run["started"],
                "is_champion": run["champion"],
                "rank": number(run["rank"], "d"),
                "score": number(run["scores"][by]),
                "size_alone": number(run["size_alone"][by]),
                "settings": _shown_settings(run, words),
            }
            for run in shown
        ],
    }


def _shown_settings(run: dict[str, Any], words: list[str]) -> str:
    """Put first the settings that were looked for, since only the first few are shown."""

    def is_not_sought(setting: tuple[str, str]) -> bool:
        return not any(word in "=".join(setting).casefold() for word in words)

    ordered = sorted(run["settings"].items(), key=is_not_sought)
    return tables.unusual_settings({"settings": dict(ordered)})


def _shown_unless_picked(
    request: TaskRequest, index: "RunIndex", by: str
) -> tuple["TrackedRun | None", list["TrackedRun"]]:
    """Return the benchmark to show, or else the runs to suggest.

    Until the user chooses, that is the latest run if it is a benchmark. `unticked` says that the
    user has cleared every tick.
    """
    from faultcast.training.tracking.decision import default_pick

    runs, wanted = _in_experiment(request, index), request.text("benchmark")
    if request.text("picked") or request.text("unticked"):
        return None, []
    chosen = next((run for run in runs if run.run_id == wanted), runs[0])
    return (chosen, []) if chosen.is_benchmark else (None, default_pick(index, runs, by))


def _benchmark_sections(run: "TrackedRun") -> list[Section]:
    from faultcast.report.benchmark.page import benchmark_sections
    from faultcast.report.benchmark.tables import design
    from faultcast.training.tracking.benchmarks import stored_benchmark

    result = stored_benchmark(run)
    (_, answer), *rest = benchmark_sections(result)
    return [(f"{run.name}: {design(result)}", answer), *rest]


def _listed_benchmarks(
    runs: list["TrackedRun"], shown: "TrackedRun | None", words: list[str], more: list[str]
) -> dict[str, Any]:
    from faultcast.training.tracking.search import iso_time

    found = []
    for run in (run for run in runs if run.is_benchmark):
        names = listed(run.tags.get("faultcast.tables", "").split(", "), 4)
        about = f"{run.params.get('measure')}, {run.params.get('protocol')}: {names}"
        if run is shown or all(word in f"{run.name} {about}".casefold() for word in words):
            facts = {"id": run.run_id, "name": run.name, "started": iso_time(run.started)}
            found.append(facts | {"about": about, "is_shown": run is shown})
    limit = _FIRST_BENCHMARKS + _MORE_RUNS * more.count("benchmarks")
    kept = [run for position, run in enumerate(found) if position < limit or run["is_shown"]]
    return {"runs": kept, "has_more": len(kept) < len(found)}


def _matches(entry: dict[str, Any], words: list[str]) -> bool:
    """Only what the list shows can match: the settings that all runs share would match them all."""
    if not words:
        return True
    settings = (f"{key}={value}" for key, value in entry["settings"].items())
    text = " ".join([verdicts.run_name(entry), entry["tables"] or "", *settings]).casefold()
    return all(
        word in text or (len(word) >= 8 and entry["run_id"].startswith(word)) for word in words
    )


def _evidence(run: "TrackedRun", decision: dict[str, Any]) -> list[Callout]:
    """Return the verdict between a run and the champion, in red if the champion is better."""
    verdict, *other_groups = decision["verdicts"]
    if other_groups:
        text = tr(
            "This run and the champion were not evaluated on the same rows, so their scores "
            "cannot show which is better."
        )
        return [Callout(text)]
    is_worse = verdict["outcome"] == "better" and verdict["best"] != run.run_id
    return [Callout(a.text, "bad") if is_worse else a for a in verdicts.answers(decision)]


def _run(index: "RunIndex", run_id: str) -> "TrackedRun":
    from faultcast.training.tracking.search import pick_run

    return pick_run(index.runs, run_id, index.champions)


def _in_experiment(request: TaskRequest, index: "RunIndex") -> list["TrackedRun"]:
    """Return the chosen experiment's runs, or all runs if it has none."""
    name = request.text("experiment")
    return [run for run in index.runs if run.experiment == name] or index.runs


def _example(why: InputError) -> TaskResult:
    scores = tables.stored_scores(starter_model().manifest.scores or {})
    return {"sections": [(tr("An example: the starter model"), [Callout(str(why)), scores])]}
