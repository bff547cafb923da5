"""The one table of stages: what each reads, what it writes, and the function that does the work."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, get_args, get_type_hints

from faultcast.errors import InputError, unknown_name
from faultcast.messages import N_
from faultcast.report.common.table import TextTable
from faultcast.tables.reader import TableSource
from faultcast.training.parallel import Workers
from faultcast.training.settings import Settings

JOURNAL = "search.jsonl"


@dataclass(frozen=True)
class Context:
    """What a stage is given besides the results of earlier stages.

    folder: where the run's files, such as metrics.json, are read and written.
    journal: the file that lets an interrupted search for settings resume.
    tables: the tables given to `train`. Under DVC the settings name them.
    unit: for a corpus, whether this run of the stage is for functions, files or changes.
    clones, fetch: where a corpus's repositories are, and whether missing ones may be downloaded.
    dvc_stages: the stages of the DVC project that is running, if one is.
    show: prints a result. Only DVC's stages print as they go.
    """

    settings: Settings
    folder: Path
    journal: Path
    tables: Sequence[TableSource] = ()
    unit: Literal["function", "file", "change"] | None = None
    clones: str = ""
    fetch: bool = False
    dvc_stages: Collection[str] = ()
    workers: Workers = field(default_factory=Workers)
    note: Callable[[str], None] = lambda text: None
    show: Callable[[str | TextTable], None] = lambda block: None

    @property
    def under_dvc(self) -> bool:
        return bool(self.dvc_stages)


@dataclass(frozen=True)
class Stage:
    """One step of training.

    name, in_corpus: the stage that runs it for tables, and for a corpus. Either may be empty.
    function: `module.function` within this package. It takes a `Context` and then `inputs`.
    inputs, outputs: results that pass between stages. `train` keeps them in memory. DVC keeps each
        in `data/stages/NAME.json`, as the type that the function's annotations give.
    timer: the key in `TrainingRun.seconds` that its time is added to, if not its name.
    parallel: whether it hands tasks to `Context.workers`.
    for_each_unit: a corpus runs it for functions, files and changes in turn. Any other stage runs
        once, and gets each input by unit.
    """

    name: str
    in_corpus: str
    function: str
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    timer: str | None = None
    parallel: bool = False
    for_each_unit: bool = True

    @property
    def module(self) -> str:
        return f"{__package__}.{self.function.partition('.')[0]}"

    def load(self) -> Callable[..., Any]:
        return getattr(import_module(self.module), self.function.partition(".")[2])

    def types(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the types of its inputs and of its outputs, from the function's annotations."""
        _, *inputs, returned = get_type_hints(self.load()).values()
        outputs = get_args(returned) if len(self.outputs) > 1 else [returned] * len(self.outputs)
        return dict(zip(self.inputs, inputs, strict=True)), dict(
            zip(self.outputs, outputs, strict=True)
        )

    def run(self, context: Context, results: dict[str, Any]) -> Any:
        """Call the function on its inputs in `results`, and add its outputs to `results`."""
        returned = self.load()(context, *(results[name] for name in self.inputs))
        outputs = returned if len(self.outputs) > 1 else [returned]
        results.update(zip(self.outputs, outputs, strict=False))
        return returned


# `parts` holds the outer splits. Projects made by `init` know the file by that name.
_DATA = ("dataset", "parts")
_VOTED = (*_DATA, "votes")
_LEARNED = ("classical", "networks")
_STACKED = (*_LEARNED, "blends")

_once = partial(Stage, for_each_unit=False)
_parallel = partial(Stage, parallel=True)

ALL_STAGES = (
    _once("", "mine", "corpus.mine", parallel=True),
    Stage("ingest", "", "ingest.run", (), _DATA),
    Stage("", "prune", "corpus.ingest", (), _DATA),
    Stage("prune", "prune", "prune.run", _DATA, ("prunings",)),
    _once("", "prune", "corpus.list_pruned", ("dataset", "prunings")),
    _parallel("select", "vote", "select.run", (*_DATA, "prunings"), ("votes",)),
    _once("", "vote", "corpus.list_votes", ("dataset", "votes")),
    _parallel("learn_classical", "learn", "learn.classical", _VOTED, ("classical",), "learn"),
    _parallel("learn_networks", "learn", "learn.networks", _VOTED, ("networks",), "learn"),
    Stage("stack", "stack", "stack.run", (*_DATA, *_LEARNED), ("blends",)),
    _parallel("evaluate", "stack", "evaluate.run", (*_DATA, "prunings", "votes", *_STACKED)),
    Stage("export", "", "export.run", (*_DATA, *_STACKED)),
    _once("", "stack", "corpus.export", (*_DATA, *_STACKED)),
    _once("", "validate", "corpus.validate", parallel=True),
    Stage("reliability", "", "reliability.run", timer="report"),
    _once("track", "track", "report.run", timer="report"),
    Stage("register", "", "track.run", ("dataset",), timer="track"),
    _once("", "track", "corpus.track", ("dataset",)),
)
STAGES = tuple(stage for stage in ALL_STAGES if stage.name)
# A DVC project goes on to use the champion, and only then runs `reliability` and `track`.
DVC_STAGES = (
    *STAGES,
    Stage("champion", "", "champion.run"),
    Stage("score", "", "new_tables.score"),
    Stage("monitor", "", "new_tables.monitor"),
)
CORPUS_STAGES = tuple(stage for stage in ALL_STAGES if stage.in_corpus)


def unknown_stage(name: str, known: Sequence[str]) -> InputError:
    return unknown_name(N_("No stage is called {name}. {hint}"), name, dict.fromkeys(known))
