"""Find a text's encoding from a byte-order mark, the pattern of UTF-16, or its code page."""

import codecs
import re
from dataclasses import dataclass
from io import BytesIO, TextIOWrapper

from faultcast.errors import InputError, quoted
from faultcast.messages import notice, place, tr

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BLOCK = 1 << 20
_WORD_WITH_HIGH_BYTE = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2,3}")


@dataclass(frozen=True)
class Text:
    """Bytes that are known to decode. They stay bytes, which take a quarter of the memory."""

    data: bytes
    encoding: str
    notes: tuple[str, ...] = ()

    def open(self) -> TextIOWrapper:
        return TextIOWrapper(BytesIO(self.data), encoding=self.encoding, newline="")


def decode(data: bytes, origin: str, encoding: str | None = None) -> Text:
    """Find the encoding of `data`, or check the one given."""
    known = _marked(data) or _checked_name(encoding) or _unmarked_utf16(data)
    if known is None and b"\0" in data[:_BLOCK]:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        cause = tr(
            "a NUL byte, so this is no text table. Save it as CSV, ARFF, xlsx, JSON or Parquet."
        )
        raise InputError(cause, kind="malformed", place=place(origin, line=line))
    bad_line = _first_undecodable_line(data, known or "utf-8")
    if bad_line is None:
        return Text(data, known or "utf-8")
    guess = None if known else _guess_code_page(data)
    if guess is None or _first_undecodable_line(data, guess) is not None:
        cause = tr(
            "the text is not valid {encoding}. Save it as UTF-8, or use --encoding where the "
            "command has it.",
            encoding=known or "UTF-8",
        )
        raise InputError(cause, kind="malformed", place=place(origin, line=bad_line))
    note = tr(
        "not UTF-8, so read as {encoding}. If names look wrong, save it as UTF-8.", encoding=guess
    )
    return Text(data, guess, (notice(note, kind="encoding", place=origin),))


def unicode_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark or the pattern of UTF-16 shows, if any."""
    return _marked(data) or _unmarked_utf16(data)


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _checked_name(encoding: str | None) -> str | None:
    if encoding is not None:
        try:
            "a".encode(encoding)
        except (LookupError, ValueError):
            raise InputError(
                tr(
                    "--encoding {name} is unknown. Try utf-8, cp1251 or cp1252.",
                    name=quoted(encoding),
                ),
                kind="unknown_name",
            ) from None
    return encoding


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < max(len(head) / 8, 2) or min(even, odd) > max(even, odd) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _first_undecodable_line(data: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for start in range(0, len(data), _BLOCK):
        block = data[start : start + _BLOCK]
        try:
            line += decoder.decode(block, final=start + _BLOCK >= len(data)).count("\n")
        except UnicodeError as error:
            return line + block.count(b"\n", 0, getattr(error, "start", 0))
    return None


def _guess_code_page(data: bytes) -> str | None:
    """Guess from the words that hold non-ASCII bytes, which digits and commas would outnumber."""
    matches = _WORD_WITH_HIGH_BYTE.finditer(data)
    words = [match.group() for match, _ in zip(matches, range(2000), strict=False)]
    sample = b" ".join(words)
    high = sum(byte >= 0x80 for byte in sample)
    if sum(map(len, _UTF8_SEQUENCE.findall(sample))) > 0.7 * high:
        return None  # Damaged UTF-8: any code page would garble the good part.
    # Accented Latin letters stand alone among plain ones; other scripts come in runs.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    if in_runs < high / 2:
        candidates = ["cp1252", "cp1250"]
    else:
        candidates = ["cp1251", "cp866", "koi8_u", "cp1253", "cp932", "gb18030", "cp949"]

    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    found = from_bytes(sample, cp_isolation=candidates)
    best = found.best()
    if best is None:
        return candidates[0]
    # A few words often fit several pages equally well: take the commonest of those.
    ties = {name for m in found if m.chaos <= best.chaos for name in m.could_be_from_charset}
    return next((name for name in candidates if name in ties), best.encoding)
