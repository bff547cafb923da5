"""An XML file as elements that know their lines."""

from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path

from faultcast.errors import InputError, past_limit, quoted
from faultcast.messages import N_, place, tr
from faultcast.tables.decoding import decode
from faultcast.tables.documents import read_bytes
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
    data = read_bytes(path, MAX_BYTES)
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
        # Attributes of other namespaces, such as that of XML Schema, say nothing of the model.
        self._foreign = {"xml:", "xmlns:"}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        reader, self._count = self._reader, self._count + 1
        if self._count > _MAX_ELEMENTS:
            message = N_("The file is past the limit of {limit:,} elements.")
            raise past_limit(message, _MAX_ELEMENTS, reader.place)
        if "xmlns" in attributes or ":" in "".join(attributes):
            attributes.pop("xmlns", None)
            self._foreign.update(f"{name[6:]}:" for name in attributes if name[:6] == "xmlns:")
            attributes = {
                k: v for k, v in attributes.items() if k[: k.find(":") + 1] not in self._foreign
            }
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
