"""Defining a function is not testing it."""

from pathlib import Path

import pytest

import faultcast
from coverage_reports import lcov
from source_samples import write_tree

# In each, only the first function is called.
CASES = {
    "cart.py": (
        "def used(\n    x,\n):\n    return x\n@cache\ndef unused(x):\n    go()\ndef short(): pass",
        {1: 1, 4: 1, 5: 1, 6: 1, 7: 0, 8: 1},
        [1, 0, None],
    ),
    "cart.rb": ("def used\n  1\nend\ndef unused\n  2\nend\n", {1: 1, 2: 1, 4: 1, 5: 0}, [1, 0]),
    "cart.js": (
        "const used = () => 1;\nconst unused = () => {\n  go();\n};\n",
        {1: 1, 2: 1, 3: 0},
        [1, 0],
    ),
    "cart.c": (
        "int half(int a) {\n  if (a) return 0;\n  return 1;\n}",
        {1: 1, 2: 1, 3: 0},
        [0.6667],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_function_that_no_test_calls_is_not_covered(name):
    source, hits, expected = CASES[name]
    write_tree({f"src/{name}": source, "lcov.info": lcov({name: hits})})
    assert faultcast.score("src", coverage=Path("lcov.info"))["coverage"].tolist() == expected
    (of_the_file,) = faultcast.score("src", coverage="lcov.info", level="file")["coverage"]
    assert of_the_file == round(sum(hits.values()) / len(hits), 4)
