"""Ask whether a model can still be trusted on a table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from faultcast.api import arguments
from faultcast.api.arguments import AnyPath
from faultcast.messages import naming_arguments
from faultcast.progress import Progress, silent

if TYPE_CHECKING:
    from faultcast.evaluation.monitoring import Monitoring
    from faultcast.scoring.model import Model
    from faultcast.tables.reader import TableSource


@naming_arguments
def monitor(
    table: "TableSource",
    model: "AnyPath | Model",
    *,
    label: str | None = None,
    positive: str | None = None,
    size: str | None = None,
    ignore: Sequence[str] = (),
    seed: int = 0,
    progress: Progress = silent,
    **reading: Any,
) -> "Monitoring":
    """Check a table for broken columns and for drift, and with labels, the model for decay.

    Parameters
    ----------
    table : path, DataFrame or Table
        Modules and their metrics, with or without labels.
    model : model or address
        A model of tables, as for `load_model`.
    label, positive, size, ignore : optional
        What the columns mean, where their names do not show it, as in `RoleOptions`.
    seed : int
        The seed of the bootstrap.
    progress : callable, optional
        Called with a step's name, the work done and its total.
    **reading
        How to read a table's file: the fields of `ReadOptions`, such as `sheet`.

    Returns
    -------
    Monitoring
        Its `verdict` is `ok`, `drifted`, `decayed` or `broken`, and its `to_dict()` is what
        `faultcast monitor --json` prints.

    Examples
    --------
    >>> import faultcast, pandas as pd
    >>> table = pd.DataFrame(dict.fromkeys(faultcast.load_model("starter").metrics, range(1, 60)))
    >>> result = faultcast.monitor(table, "starter")
    >>> result.verdict, result.unchecked["decayed"]
    ('ok', 'The table has no labels.')
    """
    loaded = arguments.for_tables(model)  # First, since pandas is imported meanwhile.
    from faultcast.evaluation.monitoring import monitor_table
    from faultcast.tables import ReadOptions, RoleOptions, read_table

    roles = RoleOptions(label=label, positive=positive, size=size, ignore=arguments.several(ignore))
    read = read_table(table, ReadOptions(**reading))
    return monitor_table(loaded, read, roles=roles, seed=seed, progress=progress)
