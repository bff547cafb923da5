"""Download a public data set with pooch, or copy it from a folder, and verify its checksums."""

import shutil
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import requests

from faultcast.errors import InputError, require, unknown_name
from faultcast.messages import N_, tr
from faultcast.progress import Progress, silent
from faultcast.tables.writing import replacing
from faultcast.training.data.public_datasets import PUBLIC_DATA, RAW

_RETRIES = 2
_TIMEOUT_SECONDS = 30.0
_MAX_DOWNLOAD_SECONDS = 300.0
_MAX_FILE_BYTES = 16 * 1024**2
_PASSING_STATUSES = {408, 429, 500, 502, 503, 504}


def fetch(
    name: str, source: Path | None = None, raw: Path = RAW, progress: Progress = silent
) -> list[Path]:
    """Put a set's files in `raw/name`. Nothing is written there until every checksum matches."""
    if name not in PUBLIC_DATA:
        raise unknown_name(N_("No data set is called {name}. {hint}"), name, PUBLIC_DATA)
    data = PUBLIC_DATA[name]
    with TemporaryDirectory() as scratch:
        verified = {}
        for done, (file, checksum) in enumerate(data.sha256.items(), start=1):
            target = raw / name / file
            if not (target.is_file() and _has_checksum(target, checksum)):
                verified[target] = (
                    _download(data.address, file, checksum, scratch)
                    if source is None
                    else _find([source / name / file, source / file], checksum)
                )
            progress("fetch", done, len(data.sha256))
        for target, path in verified.items():
            with replacing(target) as unfinished:
                shutil.copyfile(path, unfinished)
    return [raw / name / file for file in data.sha256]


def _find(candidates: list[Path], checksum: str) -> Path:
    path = next((path for path in candidates if path.is_file()), candidates[-1])
    try:
        if _has_checksum(path, checksum):
            return path
    except OSError as error:
        raise InputError(
            tr("{cause}. Point --from at the set's folder.", cause=error.strerror),
            kind="missing",
            place=path,
        ) from None
    raise InputError(
        tr(
            "its checksum differs from the published file's. Get that file again, or give this "
            "one to `faultcast train` as a table of your own."
        ),
        kind="malformed",
        place=path,
    )


def _download(address: str, file: str, checksum: str, folder: str) -> Path:
    pooch = _pooch()
    store = pooch.create(
        folder, f"{address}/", registry={file: f"sha256:{checksum}"}, retry_if_failed=_RETRIES
    )
    try:
        return Path(store.fetch(file, downloader=_bounded_download))
    except OSError as error:
        cause = str(error)
    except ValueError:
        cause = tr("its checksum differs from the published file's")
    raise InputError(
        tr(
            "could not be downloaded ({cause}). Try again, or get the files another way and pass "
            "their folder with --from.",
            cause=cause,
        ),
        kind="external",
        place=f"{address}/{file}",
    )


def _bounded_download(url: str, output_file: str, _store: Any) -> None:
    """Limit size and time, which pooch's own downloader does not.

    pooch retries after an error from `requests`, and gives up at once after any other `OSError`.
    """
    deadline = time.monotonic() + _MAX_DOWNLOAD_SECONDS
    with requests.get(url, stream=True, timeout=_TIMEOUT_SECONDS) as response:
        if not response.ok:
            error = requests.HTTPError if response.status_code in _PASSING_STATUSES else OSError
            raise error(tr("the server answered {status}", status=response.status_code))
        with Path(output_file).open("wb") as file:
            for block in response.iter_content(1024):
                file.write(block)
                if file.tell() > _MAX_FILE_BYTES:
                    return  # The checksum then fails.
                if time.monotonic() > deadline:
                    raise requests.Timeout(tr("it took too long"))


def _has_checksum(path: Path, checksum: str) -> bool:
    return path.stat().st_size <= _MAX_FILE_BYTES and _pooch().file_hash(str(path)) == checksum


def _pooch() -> Any:
    require("train", "pooch")
    import pooch

    pooch.get_logger().setLevel("WARNING")
    return pooch
