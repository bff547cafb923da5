"""Where faultcast keeps what it can compute again. The folder may be deleted at any time."""

import os
from contextlib import suppress
from pathlib import Path


def cache_folder() -> Path:
    """Return the folder that `FAULTCAST_CACHE` names, or the user's own, and create it."""
    shared = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    folder = Path(os.environ.get("FAULTCAST_CACHE") or Path(shared, "faultcast"))
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def keep_keras_out_of_home() -> None:
    """Give Keras, and the matplotlib that it imports, folders here unless the user has theirs."""
    config = Path(os.environ.get("XDG_CONFIG_HOME") or "~/.config")
    for variable, name in (("KERAS_HOME", "keras"), ("MPLCONFIGDIR", "matplotlib")):
        with suppress(OSError, RuntimeError):  # With no writable home, they use a temporary folder.
            if not any(own.expanduser().exists() for own in (Path(f"~/.{name}"), config / name)):
                os.environ.setdefault(variable, str(cache_folder() / name))
