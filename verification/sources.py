"""Where a reference comes from. Every check names its source through one of these functions."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum


class Kind(Enum):
    CLOSED_FORM = "closed form"
    PUBLISHED = "published"
    PROGRAM = "another program"
    FITTED = "fitted to"
    OWN = "softsettle itself"


@dataclass(frozen=True)
class Source:
    kind: Kind
    citation: str


def closed_form(citation: str) -> Source:
    """A formula or a series, which the check evaluates."""
    return Source(Kind.CLOSED_FORM, citation)


def published(citation: str) -> Source:
    """A printed result or a public measurement, to which nothing was fitted."""
    return Source(Kind.PUBLISHED, citation)


def program(citation: str) -> Source:
    """The result of a program that shares no code with softsettle."""
    return Source(Kind.PROGRAM, citation)


def fitted(citation: str) -> Source:
    """A figure that an input or a choice was fitted to, so that agreement is not a blind result."""
    return Source(Kind.FITTED, citation)


def own(citation: str) -> Source:
    """Another result of softsettle, so that agreement shows consistency only."""
    return Source(Kind.OWN, citation)
