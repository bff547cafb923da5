"""Divide a repository into folders of a size that a team can talk about."""

from collections import defaultdict
from collections.abc import Callable, Iterable

TOP = "."
_LARGEST_SHARE = 0.2


def folder_finder(
    paths: Iterable[str], lines: Iterable[float], depth: int | None = None
) -> Callable[[str], str]:
    """Return a function that gives the folder in which a path counts, even a path that is gone.

    With a `depth`, that is the path's first so many folders. Without one, a folder that holds over
    a fifth of the lines is split into its subfolders, and keeps only the files directly in it.
    """
    sizes: dict[tuple[str, ...], float] = defaultdict(float)
    for path, size in zip(paths, lines, strict=True):
        steps = _folders_of(path)
        for length in range(len(steps) + 1):
            sizes[steps[:length]] += size

    def is_split(folder: tuple[str, ...]) -> bool:
        if depth is not None:
            return len(folder) < depth
        return not folder or sizes[folder] > _LARGEST_SHARE * sizes[()]

    def folder_of(path: str) -> str:
        steps = _folders_of(path)
        length = next((n for n in range(len(steps)) if not is_split(steps[:n])), len(steps))
        return "/".join(steps[:length]) or TOP

    return folder_of


def _folders_of(path: str) -> tuple[str, ...]:
    return tuple(path.split("/")[:-1])
