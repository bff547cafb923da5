"""Start-up stays quick because heavy libraries load only in the command that needs them."""

import subprocess
import sys
from pathlib import Path

import pytest

HEAVY = {"numpy", "pandas", "scipy", "plotly", "pydantic", "sklearn", "babel", "requests", "rich"}


@pytest.mark.parametrize("module", ["faultcast", "faultcast.cli.main"])
def test_no_heavy_library_is_imported(module):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert HEAVY.isdisjoint(loaded)


def test_measuring_loads_no_numerical_library():
    Path("a.py").write_text("def f():\n    pass\n")
    command = [sys.executable, "-X", "importtime", "-m", "faultcast", "measure", "a.py"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "tree_sitter" in imports and "numpy" not in imports
