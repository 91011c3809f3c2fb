"""Finds what a client should not have to read before a page's appendix."""

import re
from html import unescape

_FAULTS = (
    r"\b(?:nu|Ki|K0|phi|su|OCR|rad|m[23])\b|θ|\^",  # symbols
    r"--[a-z]|\[[a-z]+\]|\.(?:csv|json)\b",  # flags, tables and files
    r"(?i:day) \d{5}|(?i:day) \d+\.\d{3}|(?<![\d.,/])\d{5}(?![\d,])",  # days
    r"\d\.\d{3} m\b(?!/)",  # a movement to the millimetre
)


def words_of(html):
    return unescape(re.sub(r"<[^>]*>", " ", re.sub(r"<(script|style).*?</\1>", "", html, flags=re.S)))


def not_for_a_client(page):
    body = page.partition('id="sheets"')[2].partition('class="appendix"')[0]
    return re.findall("|".join(_FAULTS), words_of(body.partition(">")[2].rpartition("<")[0]))
