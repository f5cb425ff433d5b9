import codecs
import io
import tokenize

import pytest

from trail.errors import Error, ParseError
from trail.support.decoding import decode, read_text

TEXT = "caf\u00e9 \U0001f332\nline two\n"


def refusal(data, **options):
    with pytest.raises(ParseError) as caught:
        decode(data, filename="f.txt", **options)
    return caught.value


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("named", [None, "latin-1", "utf-16"])
def test_a_byte_order_mark_decides(encoding, named):
    assert decode(("\ufeff" + TEXT).encode(encoding), filename="f", encoding=named) == TEXT


@pytest.mark.parametrize("data", [b"", b"\0", b"a\0", b"[\0]"])
def test_short_inputs_are_utf8(data):
    assert decode(data, filename="f") == data.decode()


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le", "utf-32-be"])
def test_a_named_encoding(encoding):
    assert decode("caf\u00e9".encode(encoding), filename="f", encoding=encoding) == "caf\u00e9"


@pytest.mark.parametrize("newline", [b"\n", b"\r\n", b"\r"])
def test_a_bad_byte_is_named_with_its_line(newline):
    error = refusal(newline.join([b"one", b"two", "\u00e9 caf".encode() + b"\xe9!"]))
    assert (error.filename, error.lineno, error.offset) == ("f.txt", 3, 6)
    assert "0xE9" in error.message and "line 3" in error.message and "--encoding" in error.message


def test_truncated_utf16():
    assert "UTF-16" in refusal(TEXT.encode("utf-16")[:-1]).message


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", ["[1]", '{"caf\u00e9": "\u4e16\u754c", "size": 12}'])
def test_unmarked_wide_encodings_are_named(encoding, text):
    assert f"--encoding {encoding}" in refusal(text.encode(encoding)).message


@pytest.mark.parametrize(
    "name", ["klingon", "rot13", "zlib", "", "a\0b", "undefined", "idna", "punycode"]
)
def test_unknown_encodings(name):
    with pytest.raises(Error, match="unknown text encoding"):
        decode(b"a", filename="f", encoding=name)


@pytest.mark.parametrize(
    "head",
    [
        b"# coding: latin-1\n",
        b"#!/usr/bin/python\n# -*- coding: iso-8859-15 -*-\n",
        b"\n  # vim: set fileencoding=cp1252 :\n",
        b"# coding=latin-1-unix\r\n",
        b"# coding: utf-8-dos\n",
        b"# coding: koi8-r\n# coding: latin-1\n",
        b"x = 1\n# coding: latin-1\n",
        b"\n\n# coding: latin-1\n",
        b"x = 1  # coding: latin-1\n",
        codecs.BOM_UTF8 + b"# coding: utf-8\n",
    ],
)
def test_cookies_are_read_as_python_reads_them(head):
    data = head + b"\n\n'\xc3\xa4'\n"
    encoding, _ = tokenize.detect_encoding(io.BytesIO(data).readline)
    assert decode(data, filename="f", cookie=True) == data.decode(encoding)


def test_a_cookie_counts_only_when_asked_for_and_not_overruled():
    data = b"# coding: latin-1\n\xc3\xa4"
    assert decode(data, filename="f").endswith("\n\u00e4")
    assert decode(data, filename="f", cookie=True, encoding="utf-8").endswith("\n\u00e4")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\n# coding: klingon\n", "unknown encoding"),
        (b"# coding: hex\n", "unknown encoding"),
        (b"# coding: utf-16\n", "not itself written"),
        (codecs.BOM_UTF8 + b"# coding: latin-1\n", "byte-order mark"),
        (b"# coding: ascii\n\xe9", "not valid ASCII"),
    ],
)
def test_bad_cookies(data, words):
    assert words in refusal(data, cookie=True).message


def test_no_codec_lets_another_exception_out():
    for name in ("unicode_escape", "utf-7", "utf-8-sig", "shift_jis"):
        for options in ({"encoding": name}, {"cookie": True}):
            refusal(f"# coding: {name}\n".encode() + b"\xff\\x\x81", **options)


def test_files_have_universal_newlines(tmp_path):
    (tmp_path / "f").write_bytes("a\r\nb\rc\n\r\nd\x85e".encode("utf-16"))
    assert read_text(tmp_path / "f") == "a\nb\nc\n\nd\x85e"
