"""The rule for promotion: a challenger becomes the champion only on evidence."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from faultcast.errors import InputError
from faultcast.evaluation import verdict
from faultcast.messages import N_, tr
from faultcast.scoring.model import Model
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.training.tracking import evidence, paired
from faultcast.training.tracking.data_checks import (
    Doubt,
    column_doubts,
    label_doubts,
    project_doubts,
    table_doubts,
)
from faultcast.training.tracking.dvc_workspace import is_experiment
from faultcast.training.tracking.evidence import Challenger, Champion, FairRows

# Newer data is worth having, so it may cost this much on rows too few to show a clear loss.
_MAX_UNCLEAR_LOSS = 0.02
_OWN_VERDICTS = {verdict.CHANCE: "chance", verdict.WORSE: "worse_than_size"}
_COMPARED = {
    evidence.HOLDOUT: N_(
        "on {rows:,} rows that neither has seen, {measure} is {new:.4f} for the new model and "
        "{old:.4f} for the old."
    ),
    evidence.OUT_OF_FOLD: N_(
        "on the same {rows:,} rows, each out of fold, {measure} is {new:.4f} for the new model and "
        "{old:.4f} for the old."
    ),
}


@dataclass(frozen=True)
class Decision:
    """Whether a challenger is promoted. `reason` is a clause that follows a colon.

    cause: `first` or `no_worse` if it is promoted. docs/retraining.md lists the others.
    """

    promoted: bool
    cause: str
    reason: str
    evidence: dict[str, Any] = field(default_factory=dict)


def decide(
    challenger: Challenger, champion: Champion | None, rejected: list[dict[str, Any]]
) -> Decision:
    """`rejected` identifies the models that were rolled back."""
    figures: dict[str, Any] = {"holdout": None}
    if holdout := challenger.holdout:
        figures["holdout"] = {"name": holdout.table.origin, "sha256": holdout.table.sha256}
    try:
        doubt = next(_doubts(challenger, champion, rejected, figures), None)
    except InputError as error:
        text = tr(
            "the two could not be compared. {cause} If the change is meant, promote it by hand.",
            cause=error,
        )
        doubt = "not_comparable", text
    if doubt:
        return Decision(False, doubt[0], str(doubt[1]), figures)
    if champion is None:
        return Decision(True, "first", str(tr("there was no champion before it.")), figures)
    return Decision(True, "no_worse", str(_compared(figures)), figures)


def _doubts(
    challenger: Challenger,
    champion: Champion | None,
    rejected: list[dict[str, Any]],
    figures: dict[str, Any],
) -> Iterator[Doubt]:
    """Yield the reasons to hold a challenger back, and add the contest's scores to `figures`."""
    if is_experiment():
        yield "experiment", tr("this run is an experiment. To use its model, promote it by hand.")
    yield from _history_doubts(challenger, champion, rejected)
    dataset, rows = challenger.dataset, None
    if not dataset.corpus:
        yield from table_doubts(dataset)
    if champion and isinstance(champion.model, RepositoryModel) != bool(dataset.corpus):
        text = tr("one scores tables, and the other repositories. Set track.model_name.")
        yield "other_project", text
    elif champion and isinstance(champion.model, RepositoryModel):
        rows = evidence.on_repositories(challenger, champion.model)
    elif champion and isinstance(champion.model, Model):
        yield from project_doubts(challenger, champion)
        yield from column_doubts(challenger, champion.model)
        old = evidence.champion_scores(challenger, champion)
        yield from label_doubts(dataset, champion.model, old["probability"].to_numpy())
        rows = None if challenger.holdout else evidence.on_training_rows(challenger, champion, old)
    elif not dataset.corpus:
        yield from label_doubts(dataset, None, None)
    if challenger.holdout:
        rows = evidence.on_holdout(challenger, champion)

    own = challenger.metrics.get("inner_folds", challenger.metrics)["verdict"]
    figures["own_verdict"] = own["outcome"]
    has_rows = rows is not None and rows.are_enough
    contest = [*_contest(challenger, champion, rows, figures)] if rows and has_rows else []
    if own["outcome"] in _OWN_VERDICTS:
        yield (
            _OWN_VERDICTS[own["outcome"]],
            tr("its own evaluation does not support it. {text}", **own),
        )
    if champion and not has_rows:
        yield "too_few_rows", _too_few(rows)
    if not has_rows and own["outcome"] not in (verdict.BETTER, verdict.UNCLEAR):
        yield "too_few_rows", tr("its own evaluation does not support it. {text}", **own)
    yield from contest
    if not challenger.settings.track.promote:
        yield "manual_only", tr("the new model passed, but automatic promotion is turned off.")


def _history_doubts(
    challenger: Challenger, champion: Champion | None, rejected: list[dict[str, Any]]
) -> Iterator[Doubt]:
    digest = hashlib.sha256(challenger.files[-1].read_bytes()).hexdigest()
    if champion and digest == champion.sha256:
        yield "same_model", tr("the new model is the same one.")
    is_as_champion = champion and challenger.has_data_of(champion.data, champion.rows)
    for model in rejected:
        # If the champion was trained on that data too, the settings were at fault.
        is_bad_data = challenger.has_data_of(model["data"], model.get("rows"))
        if model["sha256"] == digest or (is_bad_data and not is_as_champion):
            text = tr(
                "this model, or one trained on the same data, was rolled back as version "
                "{version}. Only a promotion by hand undoes that.",
                version=model["version"],
            )
            yield "rolled_back", text
    is_superseded = champion and champion.earlier_data & {challenger.data, challenger.rows}
    if is_superseded and not is_as_champion and not challenger.holdout:
        yield "older_data", tr("an earlier champion was trained on this same data.")


def _contest(
    challenger: Challenger, champion: Champion | None, rows: FairRows, figures: dict[str, Any]
) -> Iterator[Doubt]:
    track, by_size = challenger.settings.track, rows.new.assign(probability=rows.new["size"])
    area, size = paired.bootstrap_scores([rows.new, by_size], "roc_auc", pooled=rows.pooled)
    counts = {"rows": len(rows.new), "defective": int(rows.new["label"].sum())}
    if np.isnan(area[0]):
        yield "too_few_rows", tr("no one table has both defective and clean rows to judge it on.")
        return
    figures |= {"basis": rows.basis, **counts, "roc_auc": area[0], "size_roc_auc": size[0]}
    if np.nanquantile(area, 0.025) <= 0.5:
        text = tr(
            "on {rows:,} rows that it has not seen, the new model is not clearly better than "
            "chance (ROC-AUC {roc_auc:.3f}).",
            **figures,
        )
        yield "chance", text
    if np.nanquantile(area - size, 0.975) < 0:
        text = tr(
            "on {rows:,} rows that it has not seen, the new model is clearly worse than size "
            "(ROC-AUC {roc_auc:.3f} against {size_roc_auc:.3f}).",
            **figures,
        )
        yield "worse_than_size", text
    if champion is None or rows.old is None:
        return
    new, old = paired.bootstrap_scores([rows.new, rows.old], track.measure, pooled=rows.pooled)
    if np.isnan(new[0] - old[0]):
        yield "too_few_rows", tr("{measure} is undefined on these rows.", measure=track.measure)
        return
    sign = -1 if track.measure in paired.LOWER_IS_BETTER else 1
    gain = sign * (new - old)
    low, high = np.nanquantile(gain, [0.025, 0.975]).tolist()
    figures |= {"measure": track.measure, "new": new[0], "old": old[0], "gain": gain[0]}
    figures["gain_interval"] = [low, high]
    compared = _compared(figures)
    has_new_data = not challenger.has_data_of(champion.data, champion.rows)
    is_worse = high < 0 or gain[0] < (-_MAX_UNCLEAR_LOSS if has_new_data else 0)
    if is_worse and rows.basis == evidence.NEW_ROWS and champion.names:
        # The champion has learned which modules were defective before, and the challenger's folds
        # hide that from it. So a loss counts only if the modules that are new to both show it too.
        fresh = rows.of_new_modules(champion)
        if fresh.are_enough and fresh.old is not None:
            on_fresh = paired.score(fresh.new, track.measure) - paired.score(
                fresh.old, track.measure
            )
            figures["gain_on_new_modules"] = sign * on_fresh if np.isfinite(on_fresh) else None
            is_worse = not sign * on_fresh >= -_MAX_UNCLEAR_LOSS
            compared = _compared(figures)
    if is_worse:
        yield "worse_than_champion", compared
    # Of many settings that are tried on the same folds, one wins by luck.
    if rows.basis == evidence.OUT_OF_FOLD and not has_new_data and low <= 0:
        text = tr("{comparison} With no new data, the gain must be clear.", comparison=compared)
        yield "too_little_gain", text
    if track.min_gain is not None and gain[0] < track.min_gain:
        text = tr(
            "{comparison} track.min_gain asks for {gain:g} more.",
            comparison=compared,
            gain=track.min_gain,
        )
        yield "too_little_gain", text


def _compared(figures: dict[str, Any]) -> str:
    template = _COMPARED.get(figures["basis"], _COMPARED[evidence.HOLDOUT])
    name = "ROC-AUC" if figures["measure"] == "roc_auc" else figures["measure"]
    text = tr(template, **figures | {"measure": name})
    if (gain := figures.get("gain_on_new_modules")) is None:
        return text
    return tr(
        "{comparison} On the modules that the champion never saw, the gain is {gain:+.4f}.",
        comparison=text,
        gain=gain,
    )


def _too_few(rows: FairRows | None) -> str:
    label = np.array([] if rows is None else rows.new["label"], dtype=int)
    clean, defective = np.bincount(label, minlength=2)
    counts = {"needed": verdict.MIN_OF_A_CLASS, "defective": defective, "clean": clean}
    advice = (
        tr("List repositories that neither was trained on under `held_out`.")
        if rows and rows.basis == evidence.REPOSITORIES
        else tr("Give a labelled table that neither was trained on with --holdout.")
    )
    return tr(
        "a comparison needs {needed} defective and {needed} clean rows that neither model has "
        "seen; there are {defective} and {clean}. {advice}",
        advice=advice,
        **counts,
    )
