"""Compare learners, selectors and rebalancing methods over many tables, on the same splits."""

RESULT = "benchmark.json"
EFFORT_MEASURES = ("recall_at_20_percent", "popt", "clean_before_first")
MEASURES = (
    *("roc_auc", "average_precision", "mcc", "f1", "precision", "recall", "accuracy", "brier"),
    *("calibration_error", *EFFORT_MEASURES),
)
LOWER_IS_BETTER = ("brier", "calibration_error", "clean_before_first")
