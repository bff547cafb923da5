"""The flags that several commands share, so that each is spelled and explained once."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import BadParameter, Option

from faultcast.cli.console import note
from faultcast.errors import InputError, quoted
from faultcast.messages import notice, tr

if TYPE_CHECKING:
    from faultcast.reliability.growth import History as FailureHistory

_OTHER_FORMATS = (
    ".pdf",
    ".doc",
    ".docx",
    ".xls",
    ".xlsx",
    ".csv",
    ".json",
    ".md",
    ".txt",
    ".png",
    ".svg",
)

# The titles under which --help shows the shared flags.
READING = "Reading a table"
COLUMNS = "A table's columns"
CODE = "Source code and its history"
FAULTS = "From defect scores to failure rates"
WORKERS = "Parallel work"
OUTPUT = "Output"


def flag(metavar: str, text: str, *names: str, group: str | None = None) -> Any:
    return Option(*names, metavar=metavar, help=text, show_default=False, rich_help_panel=group)


def switch(name: str, text: str, group: str | None = None) -> Any:
    return Option(name, help=text, rich_help_panel=group)


def confidence(text: str, group: str | None = None) -> Any:
    return Option(metavar="P", help=text, parser=share, rich_help_panel=group)


def share(text: str | float) -> float:
    """Parse a share that is written as 0.2 or as 20%."""
    digits = str(text).strip()
    try:
        return float(digits.removesuffix("%")) / (100 if digits.endswith("%") else 1)
    except ValueError:
        raise BadParameter(
            tr("give a share, such as 0.9 or 90%; got {text}.", text=quoted(text))
        ) from None


def _page(path: Path | None) -> Path | None:
    if path and path.suffix.lower() in _OTHER_FORMATS:
        raise InputError(tr("--report writes a web page. End the name in .html."), place=path)
    return path


Sheet = Annotated[
    str | None, flag("NAME", "The workbook's sheet, by name or number.", group=READING)
]
Encoding = Annotated[
    str | None, flag("NAME", "The text's encoding, such as cp1251.", group=READING)
]
Delimiter = Annotated[
    str | None, flag("CHAR", "The character between cells, or 'tab'.", group=READING)
]
Decimal = Annotated[str | None, flag("MARK", "The decimal mark: '.' or ','.", group=READING)]
HeaderRow = Annotated[
    int | None, flag("N", "The line or row that holds the column names.", group=READING)
]
Kind = Annotated[
    str | None,
    flag(
        "KIND", "The rows to take from a mixed export: file, class, function or all.", group=READING
    ),
]

Label = Annotated[
    str | None, flag("COL", "The column that says which modules were defective.", group=COLUMNS)
]
Positive = Annotated[
    str | None, flag("VALUE", "The label's value that means defective.", group=COLUMNS)
]
Id = Annotated[str | None, flag("COL", "The column that names the modules.", "--id", group=COLUMNS)]
Size = Annotated[str | None, flag("COL", "The column with each module's size.", group=COLUMNS)]
Ignore = Annotated[
    list[str] | None, flag("COL", "A column to leave out. Repeat for more.", group=COLUMNS)
]
Keep = Annotated[
    list[str] | None,
    flag("COL", "Predict from a column that is otherwise left out.", group=COLUMNS),
]

Level = Annotated[
    Literal["function", "file"] | None,
    Option(help="Give one row for each function, or each file.", rich_help_panel=CODE),
]
Exclude = Annotated[
    list[str] | None, flag("PATTERN", "Leave out paths, as in .gitignore.", group=CODE)
]
Include = Annotated[
    list[str] | None,
    flag("PATTERN", "Take paths that look like tests or others' code.", group=CODE),
]
UseSettings = Annotated[
    bool, switch("--settings/--no-settings", "Fill the other flags from faultcast.toml.", CODE)
]
AllFiles = Annotated[
    bool, switch("--all-files", "Include vendored, generated and test code.", CODE)
]
Bugs = Annotated[
    str | None, flag("TABLE", "A tracker's export: a fix cites one of its ids.", group=CODE)
]

ImputeMissing = Annotated[
    bool,
    switch("--impute-missing", "Use typical values for metrics that the table lacks.", COLUMNS),
]
Config = Annotated[Path | None, flag("FILE", "Settings, as in configs/default.yaml.")]
Jobs = Annotated[
    int | None, flag("N", "Worker processes. Default: one for each core, up to 8.", group=WORKERS)
]
Scheduler = Annotated[
    str | None, flag("ADDRESS", "Send the work to this Dask scheduler.", group=WORKERS)
]
Scores = Annotated[
    str | None, flag("FILE", "Defect scores, as `faultcast score --out` writes.", group=FAULTS)
]
Time = Annotated[
    str | None,
    flag("T", "The time t for R(t), such as 100 or '30 days'. Default: about a tenth of the MTTF."),
]
FaultRate = Annotated[
    float | None, flag("RATE", "The failure rate of one fault while its code runs.", group=FAULTS)
]
FailureRate = Annotated[
    float | None,
    flag("RATE", "The system's observed failure rate, which sets the fault rate.", group=FAULTS),
]
History = Annotated[
    str | None,
    flag("FILE", "The system's failure history, to fit the fault rate from.", group=FAULTS),
]
Export = Annotated[
    Path | None, flag("DIR", "Write the chain's states, transitions and graph.", group=OUTPUT)
]
Seed = Annotated[int, Option(metavar="N", min=0, help="The same seed gives the same result.")]
AsJson = Annotated[bool, switch("--json", "Print JSON.", OUTPUT)]
Report = Annotated[
    Path | None,
    Option(metavar="FILE", help="Also write an HTML page.", callback=_page, rich_help_panel=OUTPUT),
]


def open_history(path: str | None) -> "FailureHistory | None":
    if path is None:
        return None
    from faultcast.reliability.growth.reading.reader import read_plain_history

    history = read_plain_history(path)
    layout = notice(tr("read as {layout}.", layout=history.layout), kind="layout", place=path)
    for text in (layout, *history.notes):
        note(text)
    return history


def given(**values: Any) -> dict[str, Any]:
    """Return the flags that the user set, which override the settings."""
    return {name: value for name, value in values.items() if value not in (None, [], {})}


def check_outputs(inputs: list[str | None], *outputs: Path | None) -> None:
    """Check that each output can be written, and would replace no input or other output."""
    from faultcast.tables.writing import check_writable

    read, written = {Path(path).resolve() for path in inputs if path}, set[Path]()
    for output in filter(None, outputs):
        if output.is_char_device() or output.is_fifo():
            continue
        if output.resolve() in read:
            cause = tr("this is an input, and would be overwritten. Name a new file.")
            raise InputError(cause, kind="conflict", place=output)
        if output.resolve() in written:
            cause = tr("two outputs have this name. Give each its own.")
            raise InputError(cause, kind="conflict", place=output)
        check_writable(output)
        written.add(output.resolve())
