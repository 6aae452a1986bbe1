"""A vector of 16 doubles for Numba, so that one instruction advances many partial waves.

Numba's own vectoriser gives up on the short, nested loops of a Taylor step. This type maps straight
to an LLVM vector, which LLVM splits to fit whatever registers the processor has. It supports
+, -, * and / with another vector or a number.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16
Lanes = Any  # exists only inside compiled code

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_FUSE = ("contract",)
_intrinsic: Any = intrinsic  # its own annotations count the typing context as an argument


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _DOUBLES)


def _constant(value: float) -> Any:
    return ir.Constant(_DOUBLES, [value] * WIDTH)


def _as_vector(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == _LANES:
        return value
    number = context.cast(builder, value, numba_type, types.float64)
    first = builder.insert_element(_constant(0.0), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)([0] * WIDTH))


def _define_operator(python_operator: Callable[..., Any], instruction: str) -> None:
    @type_callable(python_operator)
    def _typing(context: Any) -> Any:
        def typer(left, right):  # type: ignore[no-untyped-def]  # Numba rejects annotations here
            return _LANES if _LANES in (left, right) else None

        return typer

    def lowering(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left = _as_vector(context, builder, args[0], signature.args[0])
        right = _as_vector(context, builder, args[1], signature.args[1])
        return getattr(builder, instruction)(left, right, flags=_FUSE)

    for pair in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(python_operator, *pair)(lowering)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _row_address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    row = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, _DOUBLES.as_pointer()), [row], source_etype=_DOUBLES)


def _call_llvm(builder: Any, name: str, *args: Any) -> Any:
    function_type = ir.FunctionType(_DOUBLES, [_DOUBLES] * len(args))
    function = cgutils.get_or_insert_function(
        builder.module, function_type, f"llvm.{name}.v{WIDTH}f64"
    )
    return builder.call(function, args)


@_intrinsic
def load(typing: Any, table: Any, row: Any) -> Any:
    """Row `row` of a C-ordered float array of shape (n, WIDTH)."""

    def lowering(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row_address(context, builder, signature, args), align=8, typ=_DOUBLES)

    return _LANES(table, row), lowering


@_intrinsic
def store(typing: Any, table: Any, row: Any, value: Any) -> Any:
    """Write a vector, or one number to every lane, into row `row`."""

    def lowering(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = _as_vector(context, builder, args[2], signature.args[2])
        builder.store(vector, _row_address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.none(table, row, value), lowering


@_intrinsic
def spread(typing: Any, number: Any) -> Any:
    """One number in every lane."""

    def lowering(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _as_vector(context, builder, args[0], signature.args[0])

    return _LANES(number), lowering


@_intrinsic
def sqrt_abs(typing: Any, value: Any) -> Any:
    """√|x| in each lane: a radicand that rounds to just below zero must not give NaN."""

    def lowering(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call_llvm(builder, "sqrt", _call_llvm(builder, "fabs", args[0]))

    return _LANES(value), lowering


@_intrinsic
def at_most(typing: Any, value: Any, limit: Any) -> Any:
    """Each lane, or the number `limit` if that is less."""

    def lowering(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bound = _as_vector(context, builder, args[1], signature.args[1])
        return builder.select(builder.fcmp_ordered("<", args[0], bound), args[0], bound)

    return _LANES(value, limit), lowering


@_intrinsic
def exp(typing: Any, value: Any) -> Any:
    """eˣ in each lane, to rounding error, for |x| < 700."""

    def lowering(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        # x = n ln 2 + rest. Adding 1.5·2⁵² rounds to the integer n and leaves it in the low bits.
        rounder = _constant(1.5 * 2.0**52 + 1023)
        shifted = builder.fadd(builder.fmul(args[0], _constant(1 / math.log(2))), rounder)
        n = builder.fsub(shifted, rounder)
        rest = builder.fsub(
            args[0], builder.fmul(n, _constant(math.log(2)), flags=_FUSE), flags=_FUSE
        )
        series = _constant(1 / math.factorial(12))
        for order in range(11, -1, -1):
            product = builder.fmul(series, rest, flags=_FUSE)
            series = builder.fadd(product, _constant(1 / math.factorial(order)), flags=_FUSE)
        exponent = builder.shl(builder.bitcast(shifted, _INTEGERS), _INTEGERS([52] * WIDTH))
        return builder.fmul(series, builder.bitcast(exponent, _DOUBLES))

    return _LANES(value), lowering
