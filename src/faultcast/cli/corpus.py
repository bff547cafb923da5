"""faultcast corpus"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.messages import tr

Stage = Literal["mine", "prune", "vote", "learn", "stack", "validate", "track"]


def corpus(
    config: Annotated[
        Path, Argument(metavar="FILE", help="The repositories, as in configs/corpus.yaml.")
    ],
    out: Annotated[
        Path, Option(metavar="DIR", help="The folder for repository.fcm and the stages' files.")
    ] = Path("faultcast-out/corpus"),
    clones: Annotated[
        str,
        Option(
            metavar="DIR",
            envvar="FAULTCAST_CLONES",
            help="The folder of local clones, or a pattern such as 'src/{owner}/{name}.git'.",
        ),
    ] = "faultcast-out/clones",
    fetch: Annotated[
        bool, Option("--fetch", help="Clone the repositories that are not there yet.")
    ] = False,
    stage: Annotated[Stage | None, Option(help="Run this stage alone, as DVC does.")] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Train a repository model on a list of git repositories.

    \b
    Example:
      faultcast corpus configs/corpus.yaml --fetch
      faultcast score . --model faultcast-out/corpus/repository.fcm
    """
    from faultcast import workflow
    from faultcast.model.archive import REPOSITORY_FILE
    from faultcast.report.defects.corpus import corpus_table
    from faultcast.training.results import files

    options.check_outputs([str(config)], out / REPOSITORY_FILE)
    model = workflow.train_corpus(
        config,
        out,
        clones=clones,
        fetch=fetch,
        stage=stage,
        settings={"run": options.given(jobs=jobs, scheduler=scheduler)},
        progress=ProgressLine(),
        note=note,
    )
    if stage in (None, "validate"):
        metrics = files.read_json(out, files.METRICS)
        say(metrics["verdict"]["text"])
        show(corpus_table(metrics))
        note(tr("Next: faultcast score . --model {model}", model=model))
