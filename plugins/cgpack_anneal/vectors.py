"""Eight numbers that the processor adds or multiplies at once. Only kernels can use them.

The compiler finds such instructions by itself only in long loops over one array. Here each of the eight belongs to
another packing, so the type is given to numba outright. LLVM splits it up on a processor with shorter registers.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import ConcreteTemplate, infer_global, signature
from numba.extending import lower_builtin, models, register_model

WIDTH = 8
Vector = Any  # it has +, -, * and / with its like
_NUMBERS = ir.VectorType(ir.FloatType(), WIDTH)
_FLAGS = ("contract", "nsz")  # a product and a sum may become one instruction


intrinsic: Callable[..., Callable[..., Any]] = extending.intrinsic  # a kernel calls one without its first argument


class _VectorType(types.Type):
    pass


_VECTOR = _VectorType("Vector")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _NUMBERS))


def _define(operation: Callable[..., Any], instruction: str) -> None:
    cases = [signature(_VECTOR, _VECTOR, _VECTOR)]
    infer_global(operation)(type("Arithmetic", (ConcreteTemplate,), {"cases": cases}))
    lower_builtin(operation, _VECTOR, _VECTOR)(
        lambda _, builder, __, values: getattr(builder, instruction)(*values, flags=_FLAGS)
    )


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


@intrinsic
def every(_: Any, number: Any) -> Any:
    """That number eight times."""

    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        first = builder.insert_element(_NUMBERS(None), values[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return _VECTOR(types.float32), build


@intrinsic
def load(_: Any, table: Any, place: Any, row: Any) -> Any:
    """`table[place, row, :]`, of single precision."""

    def build(context: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, table, *values), align=4)

    return _VECTOR(table, types.intp, types.intp), build


@intrinsic
def store(_: Any, table: Any, place: Any, row: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, __: Any, values: Any) -> Any:
        builder.store(values[3], _address(context, builder, table, *values[:3]), align=4)

    return types.void(table, types.intp, types.intp, _VECTOR), build


@intrinsic
def positive(_: Any, vector: Any) -> Any:
    """With 0 for each that is below it."""

    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", values[0], _NUMBERS(None)), values[0], _NUMBERS(None))

    return _VECTOR(_VECTOR), build


@intrinsic
def any_positive(_: Any, vector: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", values[0], _NUMBERS(None)), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(_VECTOR), build


@intrinsic
def root(_: Any, vector: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        kind = ir.FunctionType(_NUMBERS, [_NUMBERS])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f32"), values)

    return _VECTOR(_VECTOR), build


def _address(context: Any, builder: Any, kind: Any, table: Any, place: Any, row: Any) -> Any:
    array = context.make_array(kind)(context, builder, table)
    first = cgutils.get_item_pointer(context, builder, kind, array, [place, row, row.type(0)])
    return builder.bitcast(first, _NUMBERS.as_pointer())
