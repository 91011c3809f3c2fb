"""From text to the keys of a TOML file, with the usual slips of typing explained."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from typing import Any

from softsettle.errors import InputError
from softsettle.io.limits import MAX_NESTING, MAX_VALUES

_TEXT_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?(?:"{3,5}|\Z)'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"(?:\\[^\n]|[^"\\\n])*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*",
    re.DOTALL,
)
_LONG_DOTTED_KEY = re.compile(rf"(?:\.[^.,=\n]*+){{{MAX_NESTING}}}")
_POSITION = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)

_CURLY_QUOTE = r"[\u2018\u2019\u201c\u201d\u201e]"
_SLIPS = (
    (_CURLY_QUOTE, 'use straight quotes ("), not the curly ones of a word processor'),
    (
        r"(?<![\d.])(?:\d{4}-\d\d?-\d\d?|\d\d?-\d\d?-\d{4}|\d{1,4}([/.])\d\d?\1\d{1,4})\b",
        "write a date as year-month-day with two digits for month and day, such as 2025-03-01; it must exist",
    ),
    (r"^[^=]*=\s*[-+]?\d+,\d", "write a decimal point, not a comma, and no thousands separator"),
    (r"(?<![\w.])\.\d|\d\.(?!\d)", "a decimal point needs a digit on both sides, as in 0.5 or 5.0"),
    (r"=\s*(?:True|False|TRUE|FALSE)\b", "write true and false in small letters"),
    (
        r"=\s*[-+]?\d[\d.]*+(?:[eE][-+]?\d+)?+\s*(?:[^\W\d_]|[%°/])",
        'put a number and its unit in quotes: "5 m"',
    ),
    (r"=\s*(?!true|false)[^\W\d]", 'put text in quotes, as in base = "drained"'),
    (r"=\s*$", "give the key a value, or remove the line"),
    (r"\d\s+[-+]?\d|\]\s*\[|\}\s*\{", "put a comma between the items of a list"),
    (r"^\s*\w+\s*:", "write key = value"),
    (r"^\s*(?://|;|!|%)", "start a comment with #"),
)
_CURES = {
    "twice": "this table is already there; join the two, or write [[name]] for each entry of a list",
    "overwrite": "this key is given twice in its table; remove one",
    "Unescaped": "write a path with / between the folders",
    "hex value": "write a path with / between the folders",
    "Unclosed array": "put a comma between the items of the list, and ] after the last",
    "Unclosed inline": "put a comma between the keys in { }, and keep them on one line",
    "Illegal character": 'close the text with " on the same line',
}


def parse_toml(text: str, source: object = None) -> dict[str, Any]:
    """The keys of a TOML text. Raises InputError that names the line."""
    bare = _without_text(text)
    _refuse_deep_nesting(bare, source)
    if sum(map(bare.count, ",=[{")) > MAX_VALUES:
        fault = f"the file is over the limit of {MAX_VALUES:,} values; thin its longest lists"
        raise InputError(fault, source=source)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explained(str(error), text), source=source) from None
    except ValueError:
        raise InputError("a number has thousands of digits; shorten it", source=source) from None


def _without_text(text: str) -> str:
    return _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n") + '""' * (found[0][0] != "#"), text)


def _refuse_deep_nesting(bare: str, source: object) -> None:
    """The parser's stack and time grow with depth, so look before parsing."""
    too_deep = _LONG_DOTTED_KEY.search(bare)
    depth = 0
    for bracket in re.finditer(r"[\[\]{}]", bare):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > MAX_NESTING:
            too_deep = bracket
            break
    if too_deep:
        line = bare.count("\n", 0, too_deep.start()) + 1
        raise InputError(
            f"line {line}: lists or tables are nested over the limit of {MAX_NESTING} deep; "
            "look for brackets that are not closed, or commas that are missing",
            source=source,
        )


def _explained(message: str, text: str) -> str:
    found = _POSITION.fullmatch(message)
    cause, lines = found[1] if found else message, text.rstrip("\n").split("\n")
    number = min(int(found[2]), len(lines)) if found and found[2] else len(lines)
    line = lines[number - 1]
    culprit = line[int(found[3]) - 1 :][:1] if found and found[3] else ""
    excerpt = "".join(filter(str.isprintable, line.strip()[:80]))
    return f"line {number}, `{excerpt}`: this is not TOML ({cause[:100]}); {_cure(cause, line, culprit)}"


def _cure(cause: str, line: str, culprit: str) -> str:
    if culprit > "~" and not re.match(_CURLY_QUOTE, culprit):
        name = unicodedata.name(culprit, "unnamed").lower()
        return (
            f"retype the character {culprit!r} ({name}) in plain ASCII, or put the name that has it in quotes"
        )
    cures = [cure for words, cure in _CURES.items() if words in cause]
    slips = [cure for pattern, cure in _SLIPS if re.search(pattern, _without_text(line)[:500])]
    likeliest = slips + cures if "Unclosed" in cause else cures + slips
    return likeliest[0] if likeliest else "write key = value or [table], and check the brackets and quotes"
