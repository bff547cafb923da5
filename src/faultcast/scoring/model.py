"""A saved model, ready to score."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.messages import tr, warning
from faultcast.model.features import logistic
from faultcast.model.manifest import Counts, Manifest
from faultcast.model.onnx_session import Contents, read_contents
from faultcast.model.stack import Stack
from faultcast.progress import Progress, silent
from faultcast.reliability.faults import poisson_faults
from faultcast.scoring import shapley
from faultcast.scoring.inputs import Inputs, read_inputs
from faultcast.scoring.predictions import Predictions
from faultcast.scoring.previous_release import Adjustment, read_previous
from faultcast.tables.labelled import module_names
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.roles import RoleOptions, find_module_name

DECIMALS = 6
"""Scores are rounded here, above the noise of float32 arithmetic in a graph."""


def expected_faults(logit: np.ndarray, counts: Counts | None) -> np.ndarray:
    """Return the expected faults at given log-odds: from the count model, or else -ln(1 - p)."""
    probability = logistic(logit)
    if counts is None:
        return poisson_faults(probability)
    extra = np.exp(counts.intercept + counts.slope * np.minimum(logit, counts.highest_log_odds))
    return probability * (1 + extra)


def not_for_tables(origin: str) -> InputError:
    message = tr("it scores git repositories, and not tables. Give a repository's folder.")
    return InputError(message, kind="unsupported", place=origin)


class Model:
    """A model of tables, as `load_model` returns it.

    Attributes
    ----------
    metrics : list of str
        The metrics that a table must hold, as the training data named them.

    Examples
    --------
    >>> import faultcast, pandas as pd
    >>> model = faultcast.load_model("starter")
    >>> table = pd.DataFrame({"name": ["get", "parse"]} | dict.fromkeys(model.metrics, [3, 150]))
    >>> model.score(table, top=1)["module"].tolist()
    ['parse']
    """

    def __init__(self, source: bytes | Contents, origin: str) -> None:
        manifest, graphs = read_contents(source, origin) if isinstance(source, bytes) else source
        if not isinstance(manifest, Manifest):
            raise not_for_tables(origin)
        self.manifest: Manifest = manifest
        self.origin = origin
        self._stack = Stack.of_tables(manifest, graphs)

    @property
    def metrics(self) -> list[str]:
        """The metrics that a table must hold, as the training data named them."""
        return [metric.name for metric in self.manifest.metrics]

    def score(
        self,
        table: TableSource,
        *,
        id: str | None = None,
        ignore: Sequence[str] = (),
        explain: bool = False,
        top: int | None = None,
        impute_missing: bool = False,
        previous: TableSource | None = None,
        previous_roles: RoleOptions | None = None,
        progress: Progress = silent,
    ) -> pd.DataFrame:
        """Score every row of a table, in its order.

        Without `previous`, a row's score never depends on the other rows. A label in `table` is
        never read.

        Parameters
        ----------
        table : path, DataFrame or Table
            The modules and their metrics.
        id : str, optional
            The column that names the modules. By default it is found from the header.
        ignore : sequence of str
            Columns that must not be read.
        explain : bool
            Add the column `reasons`.
        top : int, optional
            Keep only this many rows, the riskiest first.
        impute_missing : bool
            Use training medians for absent metrics, for up to half of them.
        previous : path, DataFrame or Table, optional
            The labelled table of the release before. Modules are matched by name, and their past
            defects and change in size adjust the scores.
        previous_roles : RoleOptions, optional
            The label of `previous`, where it cannot be found from the header.
        progress : callable, optional
            Called with a step's name, the rows done and their total.

        Returns
        -------
        DataFrame
            The columns `module`, `probability`, `expected_faults`, `predicted`, `size` and
            `flags`. A data frame keeps its index. `attrs["notes"]` holds what a user should know,
            such as a column that looks broken, which every row's `flags` name too.
        """
        scored = self.scored(
            table,
            id=id,
            ignore=ignore,
            impute_missing=impute_missing,
            previous=previous,
            previous_roles=previous_roles,
            progress=progress,
        )
        scored = scored.top(top)
        frame = (scored.explained() if explain else scored).frame
        if isinstance(table, pd.DataFrame):
            frame.index = table.index if top is None else table.index[frame.index]
        frame.attrs["notes"] = scored.notes
        return frame

    def scored(
        self,
        table: TableSource,
        *,
        id: str | None = None,
        ignore: Sequence[str] = (),
        impute_missing: bool = False,
        previous: TableSource | None = None,
        previous_roles: RoleOptions | None = None,
        progress: Progress = silent,
        is_export: bool = True,
    ) -> Predictions:
        """Score as `score` does, but return the notes too, and explain rows only on demand."""
        manifest, read = self.manifest, read_table(table)
        inputs = read_inputs(
            read,
            manifest,
            self.origin,
            ignore=ignore,
            impute_missing=impute_missing,
            is_export=is_export,
        )
        taken = {*inputs.names, *(read.find(name, "--ignore") for name in ignore)}
        name_column = find_module_name(read, id, taken)
        modules = module_names(read, name_column)
        notes = [*read.notes, *inputs.notes, *manifest.cautions]
        adjustment = None
        if previous is not None:
            roles = previous_roles or RoleOptions()
            roles = replace(roles, id=roles.id or id, ignore=roles.ignore or ignore)
            adjustment = read_previous(previous, roles, read, name_column, inputs, manifest)
            notes += adjustment.notes
        if manifest.level == "function" and "max_function_loc" in read.columns:
            text = tr("{table} measures files, and the model scores functions.", table=read.origin)
            notes.append(warning(text, kind="wrong_level"))
        del table, read  # The cells take twice the memory of all that follows.
        logit = self.log_odds(inputs.values, progress)
        if adjustment:
            logit = adjustment.apply(logit)
        probability = logistic(logit).round(DECIMALS)
        columns = {
            "module": modules,
            "probability": probability,
            "expected_faults": expected_faults(logit, manifest.counts).round(DECIMALS),
            "predicted": (probability >= manifest.threshold).astype(int),
            "size": inputs.values[:, manifest.size_column],
            "flags": inputs.flags,
        }
        if manifest.size_is_stand_in:
            del columns["size"]
        return Predictions(
            pd.DataFrame(columns, copy=False),
            notes,
            lambda rows: self._reasons(inputs, adjustment, rows, progress),
        )

    def log_odds(self, values: np.ndarray, progress: Progress = silent) -> np.ndarray:
        """Return the stack's log-odds for complete rows of the manifest's metrics."""
        return self._stack.log_odds(values, progress)

    def _reasons(
        self, inputs: Inputs, adjustment: Adjustment | None, rows: np.ndarray, progress: Progress
    ) -> list[str]:
        typical = np.array([metric.median for metric in self.manifest.metrics])
        effects = shapley.contributions(self.log_odds, inputs.values[rows], typical, progress)
        history: list[dict[str, float]] = [{}] * len(rows)
        if adjustment and adjustment.applies:
            effects *= adjustment.weights.slope
            history = list(map(adjustment.reasons, rows, adjustment.effects(rows)))
        return [
            shapley.reasons(effect, row, inputs, self.manifest, others)
            for row, effect, others in zip(rows, effects, history, strict=True)
        ]
