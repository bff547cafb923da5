"""Turn off the dependencies' telemetry. The package imports this before anything else.

Each library reads its switch when it is imported, and worker processes inherit the switches.
"""

import os

os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
