"""Name unfinished files after their process, so that those of a killed one can be cleared away."""

import os
import platform
import re
import secrets
import shutil
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Whether another machine's process still runs cannot be asked, so its files go by their age.
_ABANDONED_SECONDS = 24 * 3600
_MARK = r"(?:(?P<machine>[0-9a-f]{8})-(?P<process>[0-9]{1,9})-)?[0-9a-z_]{8}"


def scratch_path(folder: Path, prefix: str, suffix: str = "") -> Path:
    """Return an unused path, having removed any of the same kind that were abandoned."""
    machine = f"{zlib.crc32(os.fsencode(platform.node())):08x}"
    pattern = re.compile(re.escape(prefix) + _MARK + re.escape(suffix))
    with suppress(OSError):
        for found in filter(None, map(pattern.fullmatch, os.listdir(folder))):  # noqa: PTH208
            path = folder / found[0]
            is_old = path.lstat().st_mtime < time.time() - _ABANDONED_SECONDS
            can_ask = found["machine"] == machine and os.name == "posix"
            if _has_ended(int(found["process"])) if can_ask else is_old:
                shutil.rmtree(path) if path.is_dir() else path.unlink()
    return folder / f"{prefix}{machine}-{os.getpid()}-{secrets.token_hex(4)}{suffix}"


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Yield a new folder within `parent`, and remove it afterwards."""
    folder = scratch_path(parent, ".unfinished-")
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _has_ended(process: int) -> bool:
    try:
        os.kill(process, 0)  # Signal 0 only asks.
    except ProcessLookupError:
        return True
    except PermissionError:
        pass
    return False
