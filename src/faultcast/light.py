"""The light install, which has only the libraries that `score` and `review` need on a repository.

`python -m faultcast.light` prints its requirements, and needs none of them itself.
"""

import re
from collections.abc import Iterable
from importlib.util import find_spec

# They serve tables, pages, trackers and reliability, and are over half of the plain install.
LEFT_OUT = ("oxidd", "plotly", "pyarrow", "python_calamine", "requests", "scipy", "xlsxwriter")


def light_requirements(requirements: Iterable[str]) -> list[str]:
    """Choose from a distribution's requirements, which include those of its extras."""
    return [
        line
        for line in requirements
        if not re.search(r"\bextra\s*==", line)
        and re.split(r"[^\w-]", line)[0].replace("-", "_").lower() not in LEFT_OUT
    ]


def absent_library(error: ImportError) -> str | None:
    """Name the library that could not be imported, if a light install leaves it out."""
    said = error.name or str(error)  # pandas raises its own error, which has no name.
    return next((name for name in LEFT_OUT if name in said and find_spec(name) is None), None)


if __name__ == "__main__":
    from importlib.metadata import requires

    print(*light_requirements(requires("faultcast") or ()), sep="\n")
