"""Text files as people save them: UTF-8, UTF-16, Windows-1252 or Shift-JIS."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path

from softsettle.errors import InputError
from softsettle.io.limits import MAX_TEXT_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a workbook, document or zip archive",
    b"\xd0\xcf\x11\xe0": "an old Excel or Word file",
    b"\x89HDF": "an HDF5 file, such as the results of a run",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# Read as Windows-1252: an unused byte, a character of UTF-8, or a word of another script.
_GARBLED = re.compile(r"\ufffd|[ÂÃ][\xa0-\xbf]|ã[\u0192\u201a]|â€|([^\0-\x7f])(?!\1)[^\0-\x7f]{3}")
_END_OF_FILE = "\x1a"  # left by DOS programs and data loggers
_NOT_WESTERN = b"\x81\x82\x83\x88\x8d\x8f\x90"  # first bytes that Western text does not use
_SAMPLE = 65_536


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_TEXT_BYTES) -> bytes:
    """The content of a file of at most `limit` bytes. Raises InputError."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError("this is a folder; name a file in it", source=path)
        with file.open("rb") as stream:
            data = stream.read(limit + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"there is no such file; {_find_instead(file)}", source=path) from None
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror or error}", source=path) from None
    if len(data) > limit:
        fault = (
            f"the file is over the limit of {limit / 1e6:g} MB; check that it is the right one, or thin it"
        )
        raise InputError(fault, source=path)
    return data


def read_text(path: str | os.PathLike[str], encoding: str | None = None, limit: int = MAX_TEXT_BYTES) -> str:
    """The text of a file, as `decode` gives it. Raises InputError."""
    return decode(read_bytes(path, limit), encoding, source=path)


def decode(data: bytes, encoding: str | None = None, source: object = None) -> str:
    """Text with no byte-order mark and "\\n" line ends. Without `encoding`, the bytes decide it."""
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"this is {kind}, not plain text; give a text file", source=source)
    encoding = encoding or _encoding_of(data, source)
    try:
        text = data.decode(encoding)
    except LookupError:
        fault = f"the encoding {encoding!r} is unknown; try utf-8, utf-16, cp1252 or shift_jis"
        raise InputError(fault, source=source) from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"line {line} is not {encoding} text; save it as UTF-8", source=source) from None
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE)
    if _CONTROL.search(text):
        raise InputError("this is a binary or damaged file, not plain text; save it as UTF-8", source=source)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _find_instead(missing: Path) -> str:
    # Notepad adds .txt, and Windows then hides it.
    for suffix in (".toml", ".txt", ".csv"):
        if (other := Path(f"{missing}{suffix}")).is_file():
            return f"did you mean {other}?"
    return "check its name and folder"


def _encoding_of(data: bytes, source: object) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    if sample.count(0) > len(sample) / 8:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    if _decodes(data, "utf-8"):
        return "utf-8"
    if _decodes(data, "cp932") and _reads_as_japanese(data.decode("cp932")):
        return "cp932"
    western = data.decode("cp1252", "replace")
    if garbled := _GARBLED.search(western):
        line = western.count("\n", 0, garbled.start()) + 1
        raise InputError(
            f"line {line} is damaged, or is not in UTF-8, UTF-16, Windows-1252 or Shift-JIS; "
            "save the file as UTF-8",
            source=source,
        )
    return "cp1252"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _reads_as_japanese(text: str) -> bool:
    """Western text, read as Shift-JIS, gives lone or rare characters inside Latin words."""
    japanese = western = 0
    for run in re.finditer(r"[^\x00-\x7f]+", text):
        codes = [letter.encode("cp932") for letter in run[0]]
        everyday = sum(0x81 <= code[0] <= 0x98 for code in codes)  # signs, kana and common kanji
        neighbours = text[run.start() - 1 : run.start()] + text[run.end() : run.end() + 1]
        stands_alone = codes[0][-1] >= 0x80 and not any(letter.isalpha() for letter in neighbours)
        if everyday and (len(codes) > 1 or stands_alone or codes[0][0] in _NOT_WESTERN):
            japanese += len(codes)
        elif not everyday and len(codes) < 3:
            western += 1
        if japanese + western > 1000:
            break
    return japanese > western
