"""Sixteen numbers, or four, that are operated on at once, as a type for numba kernels.

These are LLVM's generic vectors, so the kernels are vectorised by construction, and LLVM picks the instructions:
AVX-512, AVX2, SSE or NEON. Operators work lane by lane, and a scalar operand stands for itself in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from restropy.arrays import Array
from restropy.kernels.compiling import kernel

LANES = 16
FEW_LANES = 4  # for loops that hold so many values that wider ones would not fit into the registers
_INDEX = ir.IntType(32)


class Lanes(types.Type):
    def __init__(self, dtype: Any, count: int = LANES) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({dtype}, {count})")

    @property
    def is_float(self) -> bool:
        return isinstance(self.dtype, types.Float)


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), lanes.count))


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, lanes: Lanes) -> Any:
    if isinstance(given, Lanes):
        return value
    empty = ir.Constant(context.get_value_type(lanes), None)
    first = builder.insert_element(empty, context.cast(builder, value, given, lanes.dtype), _INDEX(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_INDEX, lanes.count), None))


def _call(builder: Any, name: str, lanes: Lanes, result: Any, arguments: list[Any]) -> Any:
    full_name = f"llvm.{name}.v{lanes.count}{'f' if lanes.is_float else 'i'}{lanes.dtype.bitwidth}"
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, full_name), arguments)


def _define(function: Callable[..., Any], on_integers: str, on_floats: str = "") -> None:
    """Make a two-argument function work on lanes, by the LLVM instruction or intrinsic of that name."""

    @type_callable(function)
    def result_type(context: Any) -> Any:
        return lambda left, right: left if isinstance(left, Lanes) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = signature.args[0]
        left, right = arguments[0], _as_lanes(context, builder, arguments[1], signature.args[1], lanes)
        name = on_floats if lanes.is_float else on_integers
        if name == "smax":
            return _call(builder, name, lanes, left.type, [left, right])
        if name == "larger":
            return builder.select(builder.fcmp_ordered(">", left, right), left, right)
        return getattr(builder, name)(left, right)

    for right_type in (Lanes, types.Number):
        lower_builtin(function, Lanes, right_type)(generate)


def maximum(left: Any, right: Any) -> Any:
    """The larger value of each lane, for signed integers and floats."""
    raise TypeError("maximum() works only inside a kernel")


_define(maximum, "smax", "larger")
_define(operator.add, "add", "fadd")
_define(operator.sub, "sub", "fsub")
_define(operator.mul, "mul", "fmul")
_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
_define(operator.lshift, "shl")
_define(operator.rshift, "lshr")


def _address(context: Any, builder: Any, signature: Any, arguments: Any, lanes: Lanes) -> Any:
    array_type = signature.args[0]
    if array_type.layout != "C":
        raise TypingError("Lanes need a contiguous array")
    data = context.make_array(array_type)(context, builder, arguments[0]).data
    offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), context.get_value_type(lanes).as_pointer())


def _loading(count: int) -> Any:
    @intrinsic
    def load(typing: Any, array: Any, start: Any) -> Any:
        """array.flat[start : start + count] of a contiguous array, unchecked."""
        lanes = Lanes(array.dtype, count)

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_address(context, builder, signature, arguments, lanes), align=1)

        return lanes(array, start), generate

    return load


load, load_few = _loading(LANES), _loading(FEW_LANES)


@intrinsic
def store(typing: Any, array: Any, start: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments, lanes), align=1)

    return types.void(array, start, lanes), generate


@intrinsic
def filled(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as_lanes(context, builder, arguments[0], value, signature.return_type)

    return Lanes(value)(value), generate


@intrinsic
def total(typing: Any, lanes: Any) -> Any:
    """The sum over lanes, in an order that is the same on every processor."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, add = arguments[0], builder.fadd if lanes.is_float else builder.add
        if not lanes.is_float:
            return _call(builder, "vector.reduce.add", lanes, vector.type.element, [vector])
        count = lanes.count
        for half in (half for half in (8, 4, 2, 1) if half < count):
            rotation = ir.Constant(ir.VectorType(_INDEX, count), [(lane + half) % count for lane in range(count)])
            vector = add(vector, builder.shuffle_vector(vector, vector, rotation))
        return builder.extract_element(vector, _INDEX(0))

    return lanes.dtype(lanes), generate


def _extreme(instruction: str) -> Any:
    @intrinsic
    def reduce(typing: Any, integers: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _call(builder, f"vector.reduce.{instruction}", integers, arguments[0].type.element, [arguments[0]])

        return integers.dtype(integers), generate

    return reduce


largest, smallest = _extreme("smax"), _extreme("smin")


@intrinsic
def less(typing: Any, left: Any, right: Any) -> Any:
    """-1 in each lane where the left signed integer is the smaller one, and 0 elsewhere."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sext(builder.icmp_signed("<", *arguments), arguments[0].type)

    return left(left, left), generate


@intrinsic
def count_bits(typing: Any, value: Any) -> Any:
    """The number of set bits of an integer, or of each lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if isinstance(value, Lanes):
            return _call(builder, "ctpop", value, arguments[0].type, [arguments[0]])
        return builder.ctpop(arguments[0])

    return value(value), generate


@intrinsic
def at_most(typing: Any, doubles: Any, limit: Any) -> Any:
    """-1 in each lane that does not exceed the limit, and 0 elsewhere."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        within = builder.fcmp_ordered("<=", arguments[0], _as_lanes(context, builder, arguments[1], limit, doubles))
        return builder.sext(within, context.get_value_type(signature.return_type))

    return Lanes(types.int64)(doubles, limit), generate


@intrinsic
def bit_at(typing: Any, positions: Any) -> Any:
    """1 << position in each 64-bit lane, and 0 where the position lies outside 0 to 63."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = arguments[0].type
        inside = builder.icmp_unsigned("<", arguments[0], ir.Constant(vector, 64))
        return builder.select(inside, builder.shl(ir.Constant(vector, 1), arguments[0]), ir.Constant(vector, 0))

    return positions(positions), generate


@intrinsic
def magnitude(typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if lanes.is_float:
            return _call(builder, "fabs", lanes, arguments[0].type, arguments)
        return _call(builder, "abs", lanes, arguments[0].type, [arguments[0], ir.IntType(1)(0)])

    return lanes(lanes), generate


@intrinsic
def sign(typing: Any, floats: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zero, one = (ir.Constant(arguments[0].type, value) for value in (0.0, 1.0))
        signs = _call(builder, "copysign", floats, one.type, [one, arguments[0]])
        return builder.select(builder.fcmp_ordered("!=", arguments[0], zero), signs, zero)

    return floats(floats), generate


@intrinsic
def multiply_add(typing: Any, lanes: Any, factor: Any, term: Any) -> Any:
    """lanes * factor + term, fused where the processor can."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operands = [_as_lanes(context, builder, *pair, lanes) for pair in zip(arguments, signature.args, strict=True)]
        return _call(builder, "fmuladd", lanes, operands[0].type, operands)

    return lanes(lanes, factor, term), generate


def _conversion(instruction: str, dtype: Any) -> Any:
    @intrinsic
    def convert(typing: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(arguments[0], context.get_value_type(signature.return_type))

        return Lanes(dtype)(lanes), generate

    return convert


to_float32 = _conversion("sitofp", types.float32)
bits_of_float32 = _conversion("bitcast", types.int32)
float32_from_bits = _conversion("bitcast", types.float32)


@kernel
def aligned(count: int) -> Array:
    """Room for doubles that starts on a cache line, so that no vector straddles two."""
    room = np.empty(count + 8)
    skip = (-(np.int64(room.ctypes.data) // 8)) % 8
    return room[skip : skip + count]
