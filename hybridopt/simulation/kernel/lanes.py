"""A Numba type for one number per scenario of a block, held in the processor's vector registers.

Numba's own loops vectorise only after checking, at each entry, that no arrays overlap, and over
a block that takes as long as the arithmetic. LLVM fits this type to whatever processor it meets.

Without wear there is one scenario. Its arrays are double precision, with one lane, and the same
functions then take and give plain numbers, so that one source compiles to either.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from hybridopt.simulation.kernel.layout import LANES

Lanes = Any
"""One number per scenario. It supports +, -, *, >=, > and <, with other lanes or with numbers."""

_NUMBERS = ir.VectorType(ir.FloatType(), LANES)
_TRUTHS = ir.VectorType(ir.IntType(1), LANES)


class _LanesType(types.Type):
    def __init__(self, are_truths: bool) -> None:
        self.are_truths = are_truths
        super().__init__("truth_lanes" if are_truths else "number_lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, _TRUTHS if kind.are_truths else _NUMBERS)


_numbers, _truths = _LanesType(are_truths=False), _LanesType(are_truths=True)


def _picked(builder: Any, vector: Any, lanes: list[int]) -> Any:
    indices = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
    return builder.shuffle_vector(vector, vector, indices)


def _as_lanes(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, _LanesType):
        return value
    single = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(ir.Constant(_NUMBERS, None), single, ir.IntType(32)(0))
    return _picked(builder, first, [0] * LANES)


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Make a code generator that gives `emit` the builder, and every argument as lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(_as_lanes(context, builder, *pair) for pair in pairs))

    return generate


def _define(symbols: list[Any], emit: Callable[..., Any], result: _LanesType = _numbers) -> None:
    """Define operators on lanes.

    Inlined overloads will not do: after those, Numba drops stores to arrays within tuples as dead.
    """

    def result_type(left: Any, right: Any) -> Any:
        return result if _numbers in (left, right) else None

    for symbol in symbols:
        type_callable(symbol)(lambda context: result_type)
        lower_builtin(symbol, _LanesType, _LanesType)(_lanewise(emit))
        lower_builtin(symbol, _LanesType, types.Number)(_lanewise(emit))
        lower_builtin(symbol, types.Number, _LanesType)(_lanewise(emit))


def _comparing(comparison: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(comparison, left, right)


_define([operator.add, operator.iadd], ir.IRBuilder.fadd)
_define([operator.sub, operator.isub], ir.IRBuilder.fsub)
_define([operator.mul], ir.IRBuilder.fmul)
_define([operator.ge], _comparing(">="), _truths)
_define([operator.gt], _comparing(">"), _truths)
_define([operator.lt], _comparing("<"), _truths)


def _are_plain(*kinds: Any) -> bool:
    return not any(isinstance(kind, _LanesType) for kind in kinds)


def _holds_one_lane(array: Any) -> bool:
    return array.dtype == types.float64


def _plainly(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Make a code generator that gives `emit` the builder, and every number as a double."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        doubles = (
            value if kind == types.boolean else context.cast(builder, value, kind, types.float64)
            for kind, value in zip(signature.args, values, strict=True)
        )
        return emit(builder, *doubles)

    return generate


def _either(emit: Callable[..., Any], *kinds: Any) -> Any:
    if _are_plain(*kinds):
        return types.float64(*kinds), _plainly(emit)
    return _numbers(*kinds), _lanewise(emit)


def _choosing(comparison: str) -> Any:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return builder.select(builder.fcmp_ordered(comparison, left, right), left, right)

    @intrinsic
    def operation(typing: Any, left: Any, right: Any) -> Any:
        return _either(emit, left, right)

    return operation


maximum, minimum = _choosing(">"), _choosing("<")


@intrinsic
def where(typing: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    return _either(ir.IRBuilder.select, condition, chosen, otherwise)


@intrinsic
def any_lane(typing: Any, condition: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if _are_plain(condition):
            return values[0]
        bits = builder.bitcast(values[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(condition), generate


@intrinsic
def first_lane(typing: Any, lanes: Any) -> Any:
    if _are_plain(lanes):
        return _either(_same, lanes)
    return types.float64(lanes), _lanewise(_first_as_double)


@intrinsic
def zeros_for(typing: Any, array: Any) -> Any:
    """Return zero in as many lanes as the array has."""
    if _holds_one_lane(array):
        return types.float64(array), lambda *_: ir.DoubleType()(0)
    return _numbers(array), lambda *_: ir.Constant(_NUMBERS, None)


def _same(builder: Any, value: Any) -> Any:
    return value


def _first_as_double(builder: Any, vector: Any) -> Any:
    return builder.fpext(builder.extract_element(vector, ir.IntType(32)(0)), ir.DoubleType())


@intrinsic
def total(typing: Any, lanes: Any) -> Any:
    """Sum over the lanes, in a fixed order."""

    def emit(builder: Any, vector: Any) -> Any:
        while (half := vector.type.count // 2) > 0:
            low = _picked(builder, vector, list(range(half)))
            high = _picked(builder, vector, list(range(half, 2 * half)))
            vector = builder.fadd(low, high)
        return _first_as_double(builder, vector)

    if _are_plain(lanes):
        return _either(_same, lanes)
    return types.float64(lanes), _lanewise(emit)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    pairs = zip(cgutils.unpack_tuple(builder, values[1]), index_type, strict=True)
    index = [context.cast(builder, each, kind, types.intp) for each, kind in pairs]
    index.append(context.get_constant(types.intp, 0))
    first = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return first if _holds_one_lane(array_type) else builder.bitcast(first, _NUMBERS.as_pointer())


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """Read `array[index]` from a C-ordered array whose last axis is the lane.

    The index is not checked, and must not be negative.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    kind = types.float64 if _holds_one_lane(array) else _numbers
    return kind(array, index), generate


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write `array[index] = lanes`, as `load` reads it."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(array, index, lanes), generate
