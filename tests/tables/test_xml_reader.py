from io import BytesIO

import pytest

from faultcast.errors import InputError
from faultcast.tables import xml_reader
from faultcast.tables.xml_reader import XmlReader


def read(data, **options):
    reader, seen = XmlReader("a.xml", "Write it again."), []

    def start(tag, attributes):
        seen.append(("/".join([*reader.parents, tag]), reader.line, attributes))

    reader.read(BytesIO(data), start, lambda tag: None, **options)
    return seen


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        *(("UTF-8", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *((name, name) for name in ("cp1251", "shift_jis")),
        ("UTF-16", "utf-8"),
    ],
)
def test_any_encoding_is_read_across_blocks_with_lines_in_place(declared, encoding, monkeypatch):
    monkeypatch.setattr(xml_reader, "_BLOCK", 257)
    rows = '<b c="Тест &amp; &#49;"/>\n' * 50
    text = f'\n<?xml version="1.0"\n encoding="{declared}"?>\n<a>{rows}</a>'
    expected = [("a/b", line, {"c": "Тест & 1"}) for line in range(4, 54)]
    assert read(text.encode(encoding)) == [("a", 4, {}), *expected]


@pytest.mark.parametrize(
    "doctype", ["", '<!DOCTYPE a SYSTEM "a.dtd">', '<!DOCTYPE a [<!ENTITY e "1">]>']
)
@pytest.mark.parametrize("body", ['<a b="0.&e;1"/>', "<a>&e;</a>"])
def test_an_entity_is_neither_resolved_nor_dropped(doctype, body):
    with pytest.raises(InputError, match="entities are refused"):
        read((doctype + body).encode())


def test_what_only_looks_like_an_entity_is_text():
    assert read(b'<!DOCTYPE a SYSTEM "a.dtd"><a><![CDATA[url="?x&y;"]]></a>') == [("a", 1, {})]


@pytest.mark.parametrize(
    ("data", "options", "kind", "words"),
    [
        (b"", {}, "malformed", "cut short .* Write it again"),
        (b"<a>\n<b>", {}, "malformed", "line 2"),
        (b"<a>" * 121, {}, "too_large", "120 nested"),
        (b'<?xml version="1.0" encoding="zip"?><a/>', {}, "malformed", "encoding, 'zip'"),
        (b'<?xml version="1.0" encoding="ascii"?><a b="\xff"/>', {}, "malformed", "'ascii'"),
        (b"<!DOCTYPE a><a/>", {"verbatim": True}, "malformed", "DOCTYPE"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_bad_file_gets_one_error(data, options, kind, words):
    with pytest.raises(InputError, match=words) as caught:
        read(data, **options)
    assert (caught.value.kind, caught.value.place.file) == (kind, "a.xml")
