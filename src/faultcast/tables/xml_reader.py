"""The one reader of XML. It streams, loads no DTD, resolves no entity, and limits nesting."""

import codecs
import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import IO
from xml.parsers import expat

from faultcast.errors import InputError, quoted
from faultcast.messages import place, tr
from faultcast.tables.decoding import unicode_encoding

MAX_DEPTH = 120
_BLOCK = 1 << 20
_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]{0,200}encoding\s*=\s*["']([^"'>]+)""")
_DECLARATION = re.compile(rb"\s*(?:<\?xml\s[^>]*>)?")
# After an external DTD, expat drops an unknown entity in silence, unless the file stands alone.
_STANDALONE = b'<?xml version="1.0" standalone="yes"?>'
_UNDEFINED_ENTITY = expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY]


def encoding_of(head: bytes) -> str:
    """Return the encoding that an XML file's first bytes show, or else the one that it declares."""
    declared = _ENCODING.match(head)
    name = declared[1].decode("latin-1") if declared else "utf-8"
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    return unicode_encoding(head) or ("utf-8" if name.lower().startswith("utf") else name)


class XmlReader:
    """Reads one document, and passes its tags and text to handlers.

    A handler can ask for `line`, and for `parents`: the tags of the elements around the current
    one. `remedy` is a sentence that ends the error for a damaged file.
    """

    def __init__(self, origin: str, remedy: str) -> None:
        self.origin, self._remedy = origin, remedy
        self.parents: list[str] = []
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    @property
    def offset(self) -> int:
        """Where the current tag starts, in bytes. It is exact only when reading `verbatim`."""
        return self._parser.CurrentByteIndex

    @property
    def place(self) -> str:
        return place(self.origin, line=self.line)

    def read(
        self,
        file: IO[bytes],
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[str], None],
        text: Callable[[str], None] | None = None,
        *,
        encoding: str | None = None,
        verbatim: bool = False,
    ) -> None:
        """Read the whole file. `encoding` overrides the one that it declares.

        `verbatim` is for a file that another parser will read too. Its bytes are parsed as they
        are, and it may have no DOCTYPE, which the two parsers could read differently.
        """
        parser, parents = self._parser, self.parents

        def opened(tag: str, attributes: dict[str, str]) -> None:
            if len(parents) >= MAX_DEPTH:
                cause = tr("The XML is past the limit of {limit} nested elements.", limit=MAX_DEPTH)
                raise InputError(f"{cause} {self._remedy}", kind="too_large", place=self.place)
            start(tag, attributes)
            parents.append(tag)

        def closed(tag: str) -> None:
            parents.pop()
            end(tag)

        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler, parser.EntityDeclHandler = text, self._refuse_entity
        if verbatim:
            parser.StartDoctypeDeclHandler = self._refuse_doctype
        blocks = iter(lambda: file.read(_BLOCK), b"")
        try:
            for block in blocks if verbatim else self._standalone_utf8(blocks, encoding):
                parser.Parse(block, False)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            if error.code == _UNDEFINED_ENTITY:
                self._refuse_entity()
            raise self._damaged(expat.ErrorString(error.code)) from None

    def _standalone_utf8(self, blocks: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
        """Yield the document in UTF-8, with its declaration replaced and its lines in place."""
        head = next(blocks, b"")
        encoding, blocks = encoding or encoding_of(head), chain([head], blocks)
        try:
            if encoding != "utf-8":
                "".encode(encoding)  # This refuses codecs that are not for text, such as zip.
                blocks = map(str.encode, codecs.iterdecode(blocks, encoding))
            head = next(blocks, b"")
            declaration = found[0] if (found := _DECLARATION.match(head)) else b""
            yield _STANDALONE + b"\n" * declaration.count(b"\n") + head[len(declaration) :]
            yield from blocks
        except (LookupError, ValueError):
            message = tr(
                "The file cannot be read in its encoding, {encoding}. Save it as UTF-8.",
                encoding=quoted(encoding),
            )
            raise InputError(message, kind="malformed", place=self.place) from None

    def _damaged(self, cause: str) -> InputError:
        message = tr("This is not valid XML, or it is cut short ({cause}).", cause=cause)
        return InputError(f"{message} {self._remedy}", kind="malformed", place=self.place)

    def _refuse_doctype(self, *_: object) -> None:
        raise self._damaged("DOCTYPE")

    def _refuse_entity(self, *_: object) -> None:
        message = tr("XML entities are refused. Write each entity's value in its place.")
        raise InputError(message, kind="unsupported", place=self.place) from None
