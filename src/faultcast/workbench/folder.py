"""The folder that the server was started in. Nothing outside it is read."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from faultcast.errors import InputError, quoted
from faultcast.messages import tr

_MAX_DEPTH, _MAX_LISTED = 3, 500
_SKIPPED = ("node_modules", "__pycache__", "mlartifacts", "venv")


@dataclass(frozen=True)
class Folder:
    root: Path

    @property
    def id(self) -> str:
        """What the browser files this folder's state under, since another may get the same port."""
        return hashlib.sha256(os.fsencode(self.root)).hexdigest()[:16]

    def inside(self, name: object) -> Path:
        """Resolve a name, following symbolic links, and refuse it if it leads outside."""
        path = Path(os.path.realpath(self.root / str(name).replace("\0", "")))
        if not path.is_relative_to(self.root.resolve()):
            raise InputError(
                tr(
                    "{name} is outside the folder that the server was started in.",
                    name=quoted(name),
                )
            )
        return path

    def shortened(self, text: str) -> str:
        """Make the paths in a text relative to the folder, as the user gave them."""
        return text.replace(f"{self.root}{os.sep}", "")

    def listing(self) -> dict[str, list[str]]:
        folders, models = [], []
        for folder, files in islice(self._walk(), _MAX_LISTED):
            folders.append(folder.as_posix())
            models += [
                (folder / name).as_posix() for name in sorted(files) if name.endswith(".fcm")
            ]
        return {"folders": folders, "models": models}

    def _walk(self) -> Iterator[tuple[Path, list[str]]]:
        for place, folders, files in os.walk(self.root):
            folder = Path(place).relative_to(self.root)
            wanted = (name for name in sorted(folders) if name[0] != "." and name not in _SKIPPED)
            kept = [name for name in wanted if not Path(place, name).is_symlink()]
            folders[:] = kept if len(folder.parts) < _MAX_DEPTH else []
            yield folder, files
