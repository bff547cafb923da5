"""The content of metrics.json: the scores, and what each stage did to get them."""

from dataclasses import asdict
from itertools import combinations
from typing import Any

import numpy as np

from faultcast.evaluation.bootstrap import identical_rows
from faultcast.evaluation.scorecard import SIZE_ALONE, headline_models
from faultcast.messages import N_, tr
from faultcast.model.features import describe
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.splits import FINAL
from faultcast.training.ensemble.stacking import Blend, Blends
from faultcast.training.learners.cross_fit import FitResult
from faultcast.training.learners.learn import FitResults
from faultcast.training.results.cross_validation import NOT_EVALUATED, Assessment
from faultcast.training.selection.correlation import Pruning, correlations
from faultcast.training.selection.voting import Vote
from faultcast.versions import FORMAT_VERSION

_MAX_CORRELATION_METRICS = 60
_UNEVALUATED = N_("Not evaluated: nothing is known of how well this model does on unseen modules.")


def summarise(
    dataset: Dataset,
    prunings: dict[str, Pruning],
    votes: dict[str, Vote],
    learned: FitResults,
    blends: Blends,
    assessments: list[Assessment],
    main: str,
    coefficient: str,
) -> dict[str, Any]:
    """Put the first protocol's scores at the top level, and the rest under `other_protocols`."""
    unevaluated = {
        "protocol": None,
        "verdict": {"outcome": NOT_EVALUATED, "text": tr(_UNEVALUATED)},
        "models": None,
        "undefined": {"models": "evaluation was turned off"},
    }
    final = blends[FINAL][main]
    return {
        "format_version": FORMAT_VERSION,
        "main": main,
        **(assessments[0].scores if assessments else unevaluated),
        "other_protocols": {other.protocol: other.scores for other in assessments[1:]},
        "data": _data(dataset),
        "pruning": _pruning(dataset, prunings[FINAL], coefficient),
        "selection": _selection(dataset, votes),
        "stack": {
            "shares": final.shares,
            "members": _members(dataset, final, learned.fitted[FINAL]),
            "lean": final.lean,
            "threshold": final.threshold,
            "target": final.target,
            "lead_on_other_projects": final.lead_on_other_projects,
        },
        "previous_weights": final.previous.model_dump() if final.previous else None,
        "equation": _equation(dataset, learned.fitted[FINAL].get("logistic_regression")),
        "parameters": {name: fit.parameters for name, fit in learned.fitted[FINAL].items()},
        "trials": [asdict(trial) for trial in learned.trials],
    }


def headline(metrics: dict[str, Any]) -> dict[str, Any] | None:
    """Return the few figures that DVC shows and that the model file stores."""
    if metrics["models"] is None:
        return None
    models = headline_models(metrics)
    shown = ("roc_auc", "average_precision", "mcc", "brier", "calibration_error")
    return {
        "protocol": metrics["protocol"],
        "verdict": metrics["verdict"]["outcome"],
        "model": {name: models[metrics["main"]][name] for name in shown},
        SIZE_ALONE: {name: models[SIZE_ALONE][name] for name in shown},
    }


def _members(dataset: Dataset, blend: Blend, fits: dict[str, FitResult]) -> list[dict[str, Any]]:
    """Say what each member of the stack read, and how much of its share was learned."""
    members = []
    for name, share in sorted(blend.shares.items(), key=lambda item: -item[1]):
        fit, learned = fits.get(name), share * blend.learned.get(name, 0.0)
        members.append(
            {
                "name": name,
                "reads": fit.reads if fit else name,
                "features": [describe(f, dataset.names) for f in fit.features] if fit else [],
                "share": share,
                "learned": learned,
                "prior": max(share - learned, 0.0),
            }
        )
    return members


def _data(dataset: Dataset) -> dict[str, Any]:
    groups = identical_rows(dataset.values)
    copies, defective = np.bincount(groups), np.bincount(groups, dataset.label)
    return {
        "rows": len(groups),
        "defective": int(dataset.label.sum()),
        "metrics": list(dataset.names.values()),
        "size": dataset.names[dataset.size],
        "size_is_stand_in": dataset.size_is_stand_in,
        "repeated_rows": len(groups) - len(copies),
        "rows_with_conflicting_labels": int(copies[(defective > 0) & (defective < copies)].sum()),
        "tables": [asdict(table) for table in dataset.tables],
        "warnings": dataset.warnings,
    }


def _pruning(dataset: Dataset, pruning: Pruning, coefficient: str) -> dict[str, Any]:
    names = dataset.names
    shown = [*pruning.kept, *pruning.dropped][:_MAX_CORRELATION_METRICS]
    shown = [key for key in dataset.keys if key in shown]
    values = dataset.filled(np.arange(len(dataset.row)))[:, dataset.columns(shown)]
    return {
        "kept": [names[key] for key in pruning.kept],
        "constant": [names[key] for key in pruning.constant],
        "dropped": {
            names[key]: {"follows": names[kept], "correlation": correlation}
            for key, (kept, correlation) in pruning.dropped.items()
        },
        "correlation": {
            "coefficient": coefficient,
            "metrics": [names[key] for key in shown],
            "matrix": correlations(values, coefficient).round(2).tolist(),
        },
    }


def _selection(dataset: Dataset, votes: dict[str, Vote]) -> dict[str, Any]:
    name, final = dataset.name_of, votes[FINAL]
    folds = [set(vote.kept) for split, vote in votes.items() if split != FINAL]
    overlaps = [len(one & other) / len(one | other) for one, other in combinations(folds, 2)]
    return {
        "selectors": list(final.ballots),
        "needed": final.needed,
        "kept": [name(key) for key in final.kept],
        "votes": {name(key): voters for key, voters in final.voters.items()},
        "notes": final.notes,
        "folds": len(folds),
        "kept_in_folds": {
            name(key): sum(key in kept for kept in folds)
            for key in (*dataset.keys, *final.candidates)
        },
        "mean_overlap": float(np.mean(overlaps)) if overlaps else None,
    }


def _equation(dataset: Dataset, fitted: FitResult | None) -> dict[str, Any] | None:
    """Return the logistic regression's equation, in terms of unscaled features."""
    if fitted is None or fitted.coefficients is None:
        return None
    intercept, *weights = fitted.coefficients
    pairs = list(zip(fitted.features, weights, strict=True))
    return {
        "intercept": intercept - sum(w * feature.mean / feature.spread for feature, w in pairs),
        "terms": [
            {"term": describe(f, dataset.names), "coefficient": w / f.spread, "standardised": w}
            for f, w in sorted(pairs, key=lambda pair: -abs(pair[1]))
        ],
    }
