"""An XML file as elements that know their lines."""

from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path

from faultcast.errors import InputError, quoted, unreadable
from faultcast.messages import place, tr
from faultcast.tables.decoding import decode
from faultcast.tables.xml_reader import XmlReader, encoding_of

ROOTS = ("opsa-mef", "open-psa")
MAX_BYTES = 32 * 1024**2
_MAX_ELEMENTS = 1_000_000


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list["Element"] = field(default_factory=list)
    text: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        return place(self.file, line=self.line)

    @property
    def shown(self) -> str:
        return f"<{quoted(self.tag)[1:-1]}>"


def read_elements(path: Path) -> Element:
    """Return the root element of an XML file."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    if len(data) > MAX_BYTES:
        message = tr("The file is past the limit of {limit} MB.", limit=MAX_BYTES >> 20)
        raise InputError(message, kind="too_large", place=path)
    # Editors save under a Unicode declaration in whatever encoding they like, so that is detected.
    encoding = decode(data, str(path)).encoding if encoding_of(data).startswith("utf") else None
    reader = XmlReader(str(path), tr("Correct it."))
    builder = _Builder(reader)
    reader.read(BytesIO(data), builder.start, builder.end, builder.data, encoding=encoding)
    return builder.open[0].children[0]


class _Builder:
    """The reader's handlers. `open` holds the elements that have not yet been closed."""

    def __init__(self, reader: XmlReader) -> None:
        self._reader, self._count = reader, 0
        self.open = [Element("", {}, reader.origin, 0)]

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        reader, self._count = self._reader, self._count + 1
        if self._count > _MAX_ELEMENTS:
            message = tr("The file is past the limit of {limit:,} elements.", limit=_MAX_ELEMENTS)
            raise InputError(message, kind="too_large", place=reader.place)
        element = Element(tag.rpartition(":")[2], attributes, reader.origin, reader.line)
        self.open[-1].children.append(element)
        self.open.append(element)

    def end(self, tag: str) -> None:
        self.open.pop()

    def data(self, text: str) -> None:
        element = self.open[-1]
        if element.tag == "label":
            element.text.append(text)
        elif not text.isspace():
            message = tr(
                "{element} holds the text {text}. In Open-PSA, only a label holds text.",
                element=element.shown,
                text=quoted(text.strip()),
            )
            # A file of another format is better told so, once its root element is known.
            if self.open[1].tag in ROOTS:
                raise InputError(message, kind="malformed", place=element.place)
