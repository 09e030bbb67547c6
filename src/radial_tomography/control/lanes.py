"""Sixteen float32 numbers as one Numba value, so that plain arithmetic becomes vector code.

LLVM maps the vector to whatever the processor has. Its auto-vectoriser, left alone, keeps to
half that width and gives up on stencils.
"""

import operator
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic, models, overload, register_model

from . import model

WIDTH = 16
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


LANES = _Lanes()


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """A value as a vector; a number goes to every lane."""
    if kind == LANES:
        return value
    first = builder.insert_element(
        _VECTOR(None), context.cast(builder, value, kind, types.float32), ir.IntType(32)(0)
    )
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _binary(build: Callable[..., Any]) -> Any:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return build(
                builder,
                *(
                    _vector(context, builder, *pair)
                    for pair in zip(values, signature.args, strict=True)
                ),
            )

        return LANES(left, right), code

    return apply


def _define(symbol: Any, instruction: str) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))
    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if LANES in (a, b) else None)


for _symbol, _instruction in (
    (operator.add, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _define(_symbol, _instruction)

maximum: Any = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


@intrinsic
def _load(typing: Any, array: Any, start: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return (LANES(array, types.intp), code) if array.dtype == types.float32 else None


@intrinsic
def _store(typing: Any, array: Any, start: Any, value: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _vector(context, builder, values[2], signature.args[2])
        builder.store(vector, _address(context, builder, signature, values), align=4)

    return (types.void(array, types.intp, value), code) if array.dtype == types.float32 else None


@intrinsic
def _signs(typing: Any, bits: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        mask = builder.bitcast(
            builder.trunc(values[0], ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH)
        )
        return builder.select(mask, _VECTOR([1.0] * WIDTH), _VECTOR([-1.0] * WIDTH))

    return LANES(types.uint64), code


# load(array, start) and store(array, start, value) count elements of a contiguous float32 array,
# and check no bound. signs(bits) is ±1 by each of the low sixteen bits.
load: Any = _load
store: Any = _store
signs: Any = _signs
# Kernels are not cached on disk: Numba would not notice a change to the model's file.
reaction: Any = njit(inline="always")(model.reaction)
diffusivities: Any = njit(inline="always")(model.diffusivities)


@njit(inline="always")
def load_design(designs: Any, start: int) -> Any:
    """The four parameters of sixteen candidates, from an array (4, n)."""
    count = designs.shape[1]
    return (
        load(designs, start),
        load(designs, count + start),
        load(designs, 2 * count + start),
        load(designs, 3 * count + start),
    )


def in_threads(work: Callable[[Any], Any], pieces: Any, cores: int) -> Any:
    """Yield `work` of each piece, in order. The pieces are fixed, so the cores change no result."""
    with ThreadPoolExecutor(cores) as pool:
        yield from pool.map(work, pieces)
