"""The `chain` command."""

from typing import Annotated

from typer import Argument

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.cli.times import model_time
from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr


def chain(
    model: Annotated[
        str, Argument(metavar="MODEL", help="A Markov chain, as a YAML or JSON file.")
    ],
    time: options.Time = None,
    changes: Annotated[
        list[str] | None,
        options.flag("NAME=VALUE", "Change a parameter. Repeat for more.", "--set"),
    ] = None,
    export: options.Export = None,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Solve a hand-written continuous-time Markov chain.

    \b
    Example:
      faultcast chain configs/chains/updates.yaml --time 2000 --set repair_time=24
    """
    from faultcast.reliability import chains as api
    from faultcast.reliability.chains.named import FILES
    from faultcast.report.chains import tables
    from faultcast.report.common.table import ILLUSTRATION
    from faultcast.tables.writing import to_json, write_text

    options.check_outputs([model], report, *([export / name for name in FILES] if export else []))
    if malformed := [text for text in changes or () if "=" not in text]:
        raise InputError(tr("--set takes NAME=VALUE; got {text}.", text=quoted(malformed[0])))
    pairs = (text.partition("=") for text in changes or ())
    loaded = api.load_chain(model, {name.strip(): value for name, _, value in pairs})
    end = model_time(time, loaded.document.time_unit)
    result = api.analyse(loaded, time=end, progress=ProgressLine())
    if export:
        files = listed(loaded.named.export(result.times, export))
        note(tr("{path}: wrote {files}.", path=export, files=files))
    if report:
        from faultcast.report.chains.page import chain_report

        write_text(report, chain_report(result))
    if as_json:
        print(to_json(api.summary(result)), end="")
        return
    if loaded.document.illustrative:
        say(tr(ILLUSTRATION))
    show(tables.system(result))
    show(tables.states(result))
