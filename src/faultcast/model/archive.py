"""A model on disk: a zip of `manifest.json` and an ONNX graph for each member."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.model.manifest import FORMAT, Manifest
from faultcast.model.repository_manifest import REPOSITORY_FORMAT, RepositoryManifest
from faultcast.versions import FORMAT_VERSION, is_newer

AnyManifest = Manifest | RepositoryManifest

TABLE_FILE, REPOSITORY_FILE = "model.fcm", "repository.fcm"
_SCHEMAS: dict[str, type[AnyManifest]] = {FORMAT: Manifest, REPOSITORY_FORMAT: RepositoryManifest}
MAX_UNPACKED_BYTES = 512 * 1024**2
_MANIFEST = "manifest.json"
_MAX_MANIFEST_BYTES = 64 * 1024**2
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, KeyError)


def pack(manifest: AnyManifest, graphs: Mapping[str, bytes]) -> bytes:
    """Return the file's bytes, which do not depend on the date."""
    fields = manifest.model_dump(mode="json")
    text = json.dumps({**fields, "digest": _digest(fields)}, indent=1, allow_nan=False)
    entries = {_MANIFEST: text.encode()}
    entries |= {_entry(member.name): graphs[member.name] for member in manifest.members}
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in entries.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def unpack(source: Path | bytes, origin: str) -> tuple[AnyManifest, dict[str, bytes]]:
    """Return the verified manifest, and each member's graph by name."""
    try:
        with zipfile.ZipFile(BytesIO(source) if isinstance(source, bytes) else source) as archive:
            return _read(archive, origin)
    except InputError:
        raise
    except (FileNotFoundError, IsADirectoryError, PermissionError, NotADirectoryError) as error:
        raise InputError(
            tr("{cause}. Give the model.fcm that `faultcast train` wrote.", cause=error.strerror),
            kind="missing",
            place=origin,
        ) from None
    except (*_DAMAGE, OSError):
        raise damaged(origin, tr("it is cut short, corrupt, or no model file")) from None


def damaged(origin: str, cause: str) -> InputError:
    return InputError(
        tr("cannot be loaded: {cause}. Copy it again, or retrain.", cause=cause),
        kind="malformed",
        place=origin,
    )


def _read(archive: zipfile.ZipFile, origin: str) -> tuple[AnyManifest, dict[str, bytes]]:
    entries = archive.infolist()
    if (
        sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES
        or archive.getinfo(_MANIFEST).file_size > _MAX_MANIFEST_BYTES
    ):
        raise damaged(
            origin, tr("it unpacks past the limit of {size} MB", size=MAX_UNPACKED_BYTES >> 20)
        )
    manifest = _checked_manifest(json.loads(_content(archive, _MANIFEST)), origin)
    expected = [_MANIFEST, *(_entry(member.name) for member in manifest.members)]
    if sorted(entry.filename for entry in entries if not entry.is_dir()) != sorted(expected):
        raise damaged(origin, tr("its contents were altered and differ from its manifest's list"))
    graphs = {member.name: _content(archive, _entry(member.name)) for member in manifest.members}
    for member in manifest.members:
        if hashlib.sha256(graphs[member.name]).hexdigest() != member.sha256:
            raise damaged(
                origin, tr("{name} was altered, as its checksum shows", name=_entry(member.name))
            )
    return manifest, graphs


def _content(archive: zipfile.ZipFile, name: str) -> bytes:
    """Read no more than the entry declares, which is what the limit was checked on."""
    entry = archive.getinfo(name)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("unbounded decompression")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)


def _checked_manifest(fields: Any, origin: str) -> AnyManifest:
    schema = _SCHEMAS.get(str(fields.get("format"))) if isinstance(fields, dict) else None
    if schema is None:
        raise damaged(origin, tr("it is no faultcast model"))
    version = fields.get("format_version")
    if is_newer(version):
        raise InputError(
            tr(
                "a newer faultcast wrote it in format version {version}; this one reads up "
                "to version {supported}. Upgrade faultcast.",
                version=version,
                supported=FORMAT_VERSION,
            ),
            kind="unsupported",
            place=origin,
        )
    if fields.pop("digest", None) != _digest(fields):
        raise damaged(origin, tr("its manifest was altered, as its checksum shows"))
    try:
        return schema.model_validate(fields)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise damaged(
            origin, tr("its manifest is invalid ({key}: {cause})", key=place, cause=first["msg"])
        ) from None


def _entry(member: str) -> str:
    return f"{member}.onnx"


def _digest(fields: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()
