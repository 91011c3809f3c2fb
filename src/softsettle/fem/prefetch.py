"""The processor's hint to fetch memory ahead of its use, which Numba does not offer."""

from typing import Any

from softsettle.kernel import intrinsic


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """In a kernel, `prefetch(array, index)` has that value brought into the cache. Any index is harmless."""
    import numba
    from llvmlite import ir
    from numba.core import cgutils

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(start, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(hint, [address, *map(cgutils.int32_t, (0, 3, 1))])  # to read, to keep, of data
        return context.get_dummy_value()

    return numba.void(array, index), build
