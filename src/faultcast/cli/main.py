"""The `faultcast` program."""

import atexit
import gc
import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from faultcast import __version__
from faultcast.cli import (
    architecture,
    benchmark,
    blocks,
    chain,
    compare,
    corpus,
    estimate,
    evaluate,
    fetch,
    growth,
    init,
    issues,
    mcp,
    measure,
    mine,
    monitor,
    promote,
    review,
    scenarios,
    score,
    serve,
    study,
    trace,
    train,
    trend,
)
from faultcast.cli.console import reporting_errors
from faultcast.cli.help import GroupedCommands, GroupedFlags

_RELIABILITY = "Compute a system's reliability"
_BY_JOB: dict[str, tuple[Callable[..., None], ...]] = {
    "Find risky code": (score.score, review.review, trend.trend, measure.measure),
    "Get training data": (mine.mine, fetch.fetch),
    "Train and judge models": (
        train.train,
        corpus.corpus,
        evaluate.evaluate,
        monitor.monitor,
        compare.compare,
        benchmark.benchmark,
        promote.promote,
        study.study,
        init.init,
        init.stage,
    ),
    "Decide on a release": (growth.growth, issues.issues),
    _RELIABILITY: (
        architecture.architecture,
        trace.trace,
        blocks.blocks,
        chain.chain,
        scenarios.scenarios,
    ),
    "Use other interfaces": (serve.serve, mcp.mcp),
}

app = typer.Typer(
    cls=GroupedCommands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
)
for job, commands in _BY_JOB.items():
    for command in commands:
        app.command(cls=GroupedFlags, rich_help_panel=job)(command)
app.add_typer(estimate.app, rich_help_panel=_RELIABILITY)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"faultcast {__version__}")
        raise typer.Exit


@app.callback()
def faultcast(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Predict which modules hold defects, and what that means for reliability.

    \b
    Example:
      faultcast score .
      faultcast review
      faultcast train release-1.csv --out model
      faultcast score release-2.csv --model model/model.fcm
    """


def main() -> None:
    # Imports and large tables make millions of lasting objects, which are not worth tracing often.
    gc.set_threshold(500_000, 20, 100)
    # Arrow's own allocator holds on to what it frees: a third more memory on a large table.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    atexit.register(gc.freeze)
    # Typer builds every command's parser before it picks one, which takes a sixth of start-up.
    commands = {getattr(each.callback, "__name__", ""): each for each in app.registered_commands}
    if sys.argv[1:] and sys.argv[1] in commands:
        app.registered_commands, app.registered_groups = [commands[sys.argv[1]]], []
    with reporting_errors():
        app(prog_name="faultcast")
