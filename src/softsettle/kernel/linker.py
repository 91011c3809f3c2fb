"""Machine code made callable, without loading LLVM.

Numba compiles for the large code model, in which every reference is a whole 64-bit address. Linking its ELF
objects is then only copying their sections and filling those in. An object that needs more is refused.
"""

from __future__ import annotations

import ctypes
import mmap
import os
import pickle
import struct
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from softsettle.kernel.identity import Unsupported

SUPPORTED = sys.platform == "linux" and os.uname().machine == "x86_64" and sys.maxsize > 2**32
ENTRY = "softsettle_entry"

# From the System V ABI and its AMD64 supplement.
_ELF64, _X86_64 = b"\x7fELF\x02\x01", 62
_PROGBITS, _SYMTAB, _RELA = 1, 2, 4
_WRITE, _ALLOC = 1, 2
_R_X86_64_64 = 1
_METH_O = 8  # CPython's flag for a function of one argument

_kept: list[object] = []  # what the functions point to, for as long as the process lives


class _Section(NamedTuple):
    name: int
    kind: int
    flags: int
    address: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int
    entry_size: int


def load(objects: list[bytes], classes: tuple[type, ...]) -> Callable[[tuple[Any, ...]], Any]:
    """The entry that `objects` define, for arguments of these `classes`. Each may use those before it."""
    defined: dict[str, int] = {}
    for content in objects:
        defined |= _link(content, defined)
    if ENTRY not in defined:
        raise Unsupported
    name = ctypes.create_string_buffer(b"kernel")
    method = (ctypes.c_void_p * 4)(ctypes.addressof(name), defined[ENTRY], _METH_O, None)
    _kept.extend((name, method))
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    new_function = prototype(_in_process("PyCFunction_NewEx"))
    entry: Callable[[tuple[Any, ...]], Any] = new_function(method, (NotImplemented, _raise, *classes), None)
    return entry


def _raise(pickled: bytes) -> None:
    kind, arguments, _ = pickle.loads(pickled)
    raise kind(*arguments or ())


def _link(content: bytes, known: dict[str, int]) -> dict[str, int]:
    """Put one object into memory that can be run but not written. Returns the address of each symbol."""
    machine, table, count = struct.unpack_from("<18xH20xQ12xH", content)
    if not content.startswith(_ELF64) or machine != _X86_64:
        raise Unsupported
    sections = [_Section(*struct.unpack_from("<IIQQQQIIQQ", content, table + 64 * i)) for i in range(count)]
    bodies = [content[section.offset : section.offset + section.size] for section in sections]
    image, starts = bytearray(), {}
    for index, section in enumerate(sections):
        if section.kind == _PROGBITS and section.flags & (_ALLOC | _WRITE) == _ALLOC:
            image += bytes(-len(image) % max(section.alignment, 1))
            starts[index] = len(image)
            image += bodies[index]
    memory = mmap.mmap(-1, len(image), flags=mmap.MAP_PRIVATE)
    base = ctypes.addressof(ctypes.c_char.from_buffer(memory))

    (listing,) = (index for index, section in enumerate(sections) if section.kind == _SYMTAB)
    names = bodies[sections[listing].link]
    symbols = [
        (names[at : names.index(0, at)].decode(), home, base + starts[home] + value if home in starts else 0)
        for at, home, value in struct.iter_unpack("<I2xHQ8x", bodies[listing])
    ]
    for section, body in zip(sections, bodies, strict=True):
        if section.kind == _RELA and section.info in starts:
            for place, kind, symbol, addend in struct.iter_unpack("<QIIq", body):
                name, home, address = symbols[symbol]
                if kind != _R_X86_64_64 or (home and not address):
                    raise Unsupported
                address = address or known.get(name) or _in_process(name)
                struct.pack_into("<Q", image, starts[section.info] + place, address + addend)

    memory[:] = image
    protect = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int)
    if protect(_in_process("mprotect"))(base, len(image), mmap.PROT_READ | mmap.PROT_EXEC):
        raise Unsupported
    _kept.append(memory)
    return {name: address for name, _, address in symbols if address}


def _in_process(name: str) -> int:
    """The address of a function of Python or the C library. Numba's own helpers are not found."""
    try:
        return ctypes.c_size_t.from_buffer(getattr(ctypes.pythonapi, name)).value
    except AttributeError:
        raise Unsupported from None
