"""Compiling a kernel, with an entry for Python that needs nothing of Numba when it runs.

The entry is a C function of two tuples. The first holds NotImplemented, a function that raises a pickled
error, and the class that each value must have. The second holds the arguments. Unless these have the very
signature that was compiled, the entry returns NotImplemented and touches nothing.
"""

from __future__ import annotations

import logging
from itertools import count
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.compiler_lock import global_compiler_lock

from softsettle.kernel.identity import telling_flags
from softsettle.kernel.linker import ENTRY

_BYTE, _INT, _WORD = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_POINTER = _BYTE.as_pointer()
# Offsets from the end of an object's header, in PyObject, PyArrayObject and PyArray_Descr.
_CLASS = -8
_DATA, _NDIM, _SHAPE, _STRIDES, _DTYPE, _FLAGS = 0, 8, 16, 24, 40, 48
_CHAR, _BYTE_ORDER = 9, 10


def machine_code(dispatcher: Any, arguments: tuple[Any, ...]) -> list[bytes]:
    """The object files of a kernel and its entry; none if it cannot do without Numba."""
    try:
        with global_compiler_lock:
            kinds = tuple(map(numba.typeof, arguments))
            dispatcher.compile(kinds)
            compiled = dispatcher.overloads[kinds]
            if compiled.library.has_dynamic_globals or not _is_plain(compiled.signature.return_type):
                return []
            module = llvm.parse_assembly(str(_Entry(compiled, arguments).module))
            module.verify()
            target = llvm.Target.from_triple(llvm.get_process_triple())
            machine = target.create_target_machine(opt=0, reloc="static", codemodel="large")
            return [compiled.library._get_compiled_object(), machine.emit_object(module)]
    except (AttributeError, TypeError, KeyError, RuntimeError):  # a Numba whose insides have changed
        logging.getLogger("softsettle").debug("A kernel is left to Numba's dispatcher.", exc_info=True)
        return []


def _is_plain(kind: Any) -> bool:
    if isinstance(kind, types.Tuple | types.UniTuple):
        return all(map(_is_plain, kind))
    return isinstance(kind, types.Float | types.Integer | types.Boolean | types.NoneType)


class _Entry:
    """Writes the entry in LLVM's language, as `module`, after the `examples` of its arguments."""

    def __init__(self, compiled: Any, examples: tuple[Any, ...]) -> None:
        self.context = context = compiled.target_context
        self.module = context.create_module(ENTRY)
        function = ir.Function(self.module, ir.FunctionType(_POINTER, [_POINTER] * 2), ENTRY)
        self.builder = builder = ir.IRBuilder(function.append_basic_block())
        self.api = api = context.get_python_api(builder)
        self.given, arguments = function.args
        self.places = count(3)  # in `given`; the class of the arguments' own tuple needs no check
        self.refusal = function.append_basic_block()
        with builder.goto_block(self.refusal):
            api.incref(not_implemented := api.tuple_getitem(self.given, 0))
            builder.ret(not_implemented)

        kinds, returned = compiled.signature.args, compiled.signature.return_type
        values = self._members(arguments, kinds, examples)
        callee = context.declare_function(self.module, compiled.fndesc)
        thread = api.save_thread()
        status, answer = context.call_conv.call_function(builder, callee, returned, kinds, values)
        api.restore_thread(thread)
        with builder.if_then(status.is_ok):
            builder.ret(api.from_native_return(returned, answer, None))
        with builder.if_then(status.is_user_exc):
            error = builder.load(status.excinfoptr)
            size = builder.sext(builder.extract_value(error, 1), _WORD)
            pickled = api.bytes_from_string_and_size(builder.extract_value(error, 0), size)
            api.call_function_objargs(api.tuple_getitem(self.given, 1), [pickled])
            api.decref(pickled)
        builder.ret(_POINTER(None))

    def _value(self, item: Any, kind: Any, example: Any) -> Any:
        self._require(
            self._field(item, _CLASS, _POINTER), self.api.tuple_getitem(self.given, next(self.places))
        )
        if isinstance(kind, types.Array):
            return self._array(item, kind, example)
        if isinstance(kind, types.BaseTuple):
            return self.context.make_tuple(self.builder, kind, self._members(item, kind, example))
        if isinstance(kind, types.Integer):
            overflow = cgutils.alloca_once(self.builder, _INT)
            prototype = ir.FunctionType(_WORD, [_POINTER, overflow.type])
            read = cgutils.get_or_insert_function(self.module, prototype, "PyLong_AsLongLongAndOverflow")
            number = self.builder.call(read, [item, overflow])
            self._require(self.builder.load(overflow), _INT(0))
            return self.builder.trunc(number, self.context.get_value_type(kind))
        return self.api.to_native_value(kind, item).value

    def _members(self, item: Any, kinds: Any, examples: tuple[Any, ...]) -> list[Any]:
        self._require(self.api.tuple_size(item), _WORD(len(examples)))
        return [self._value(self.api.tuple_getitem(item, i), kinds[i], one) for i, one in enumerate(examples)]

    def _array(self, item: Any, kind: Any, example: Any) -> Any:
        builder, dtype, mask = self.builder, self._field(item, _DTYPE, _POINTER), telling_flags(example)
        self._require(self._field(dtype, _CHAR, _BYTE), _BYTE(ord(example.dtype.char)))
        self._require(self._field(dtype, _BYTE_ORDER, _BYTE), _BYTE(ord(">")), "!=")
        self._require(self._field(item, _NDIM, _INT), _INT(example.ndim))
        self._require(
            builder.and_(self._field(item, _FLAGS, _INT), _INT(mask)), _INT(example.flags.num & mask)
        )
        array = self.context.make_array(kind)(self.context, builder)
        row = ir.ArrayType(_WORD, example.ndim).as_pointer()
        self.context.populate_array(
            array,
            data=self._field(item, _DATA, array.data.type),
            shape=cgutils.unpack_tuple(builder, builder.load(self._field(item, _SHAPE, row))),
            strides=cgutils.unpack_tuple(builder, builder.load(self._field(item, _STRIDES, row))),
            itemsize=example.itemsize,
            meminfo=None,
        )
        return array._getvalue()

    def _field(self, item: Any, offset: int, kind: Any) -> Any:
        address = self.builder.gep(item, [_WORD(object.__basicsize__ + offset)])
        return self.builder.load(self.builder.bitcast(address, kind.as_pointer()))

    def _require(self, found: Any, wanted: Any, relation: str = "==") -> None:
        onward = self.builder.append_basic_block()
        self.builder.cbranch(self.builder.icmp_unsigned(relation, found, wanted), onward, self.refusal)
        self.builder.position_at_end(onward)
