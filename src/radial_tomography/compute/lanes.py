"""Sixteen floats as one Numba value, so that plain arithmetic becomes vector code.

LLVM maps the vector to whatever the processor has. Its auto-vectoriser, left alone, keeps to
half that width and gives up on stencils.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 16


class _Lanes(types.Type):
    def __init__(self, dtype: Any, element: Any) -> None:
        self.dtype, self.vector = dtype, ir.VectorType(element, WIDTH)
        super().__init__(name=f"Lanes({dtype})")


LANES = {
    types.float32: _Lanes(types.float32, ir.FloatType()),
    types.float64: _Lanes(types.float64, ir.DoubleType()),
}


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


def _vector(context: Any, builder: Any, value: Any, kind: Any, lanes: _Lanes) -> Any:
    """A value as a vector; a number goes to every lane."""
    if kind == lanes:
        return value
    number = context.cast(builder, value, kind, lanes.dtype)
    first = builder.insert_element(lanes.vector(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _lanes_of(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, _Lanes)), None)


def _binary(build: Callable[..., Any]) -> Any:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return build(
                builder,
                *(
                    _vector(context, builder, *pair, signature.return_type)
                    for pair in zip(values, signature.args, strict=True)
                ),
            )

        return _lanes_of(left, right)(left, right), code

    return apply


def _define(symbol: Any, instruction: str) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))
    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if _lanes_of(a, b) else None)


for _symbol, _instruction in (
    (operator.add, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _define(_symbol, _instruction)

maximum: Any = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
minimum: Any = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    vector = LANES[signature.args[0].dtype].vector
    return builder.bitcast(builder.gep(data, [values[1]]), vector.as_pointer())


@intrinsic
def _load(typing: Any, array: Any, start: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return LANES[array.dtype](array, types.intp), code


@intrinsic
def _store(typing: Any, array: Any, start: Any, value: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _vector(context, builder, values[2], value, LANES[array.dtype])
        builder.store(vector, _address(context, builder, signature, values), align=4)

    return types.void(array, types.intp, value), code


@intrinsic
def _gather(typing: Any, array: Any, starts: Any, shift: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data, places = (
            context.make_array(kind)(context, builder, value).data
            for kind, value in zip((array, starts), values, strict=False)
        )
        vector = signature.return_type.vector(None)
        for lane in map(ir.IntType(32), range(WIDTH)):
            place = builder.add(builder.load(builder.gep(places, [lane])), values[2])
            vector = builder.insert_element(vector, builder.load(builder.gep(data, [place])), lane)
        return vector

    return LANES[array.dtype](array, starts, types.intp), code


@intrinsic
def _prefetch(typing: Any, array: Any, place: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address, word = _address(context, builder, signature, values), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        hint = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        builder.call(hint, [address, word(0), word(2), word(1)])  # to read data, into L2

    return types.void(array, types.intp), code


@intrinsic
def _signs(typing: Any, bits: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        mask = builder.bitcast(
            builder.trunc(values[0], ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH)
        )
        vector = signature.return_type.vector
        return builder.select(mask, vector([1.0] * WIDTH), vector([-1.0] * WIDTH))

    return LANES[types.float32](types.uint64), code


# load(array, start) and store(array, start, value) count elements of a contiguous array, and check
# no bound. gather(array, starts, k) has array[starts[lane] + k] in each lane. signs(bits) is ±1
# by each of the low sixteen bits, in float32.
load: Any = _load
store: Any = _store
gather: Any = _gather
prefetch: Any = _prefetch  # only a hint, so a place outside the array does no harm
signs: Any = _signs


def aligned(count: int, dtype: Any) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    room = np.zeros(count + WIDTH, dtype)
    return room[-room.ctypes.data % 64 // room.itemsize :][:count]
