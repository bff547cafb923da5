"""Runs and registered models in MLflow.

Writing: `runs` logs a training run, `registry` registers its model, and `champion` moves the alias.
Reading: `search` finds runs, `comparison` ranks them, and `decision` compares a chosen few.
"""

import os

os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")
os.environ.setdefault("MLFLOW_LOGGING_LEVEL", "ERROR")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")
