"""The machine code of `multiply_lanes`, which keeps its sums in vector registers."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from yard_env.compiled.primitives import LANES, multiply_lanes


@type_callable(multiply_lanes)
def _type_of_lanes(context: Any) -> Any:
    return lambda inputs, matrix, start, out, first: types.none


@lower_builtin(multiply_lanes, *[types.Array] * 4, types.int64)
def _lower_lanes(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    inputs, matrix, start, out = (
        context.make_array(signature.args[n])(context, builder, arguments[n]) for n in range(4)
    )
    vector, zeros = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)(None)

    def lanes_at(array: Any, offset: Any) -> Any:
        return builder.bitcast(builder.gep(array.data, [offset]), vector.as_pointer())

    first, columns = arguments[4], builder.extract_value(matrix.shape, 1)
    total = cgutils.alloca_once_value(builder, builder.load(lanes_at(start, first), align=4))
    with cgutils.for_range(builder, inputs.nitems) as loop:
        factor = builder.load(builder.gep(inputs.data, [loop.index]))
        spread = builder.insert_element(vector(None), factor, ir.IntType(32)(0))
        row = builder.load(lanes_at(matrix, builder.add(builder.mul(loop.index, columns), first)), align=4)
        product = builder.fmul(builder.shuffle_vector(spread, spread, zeros), row)
        builder.store(builder.fadd(builder.load(total), product), total)
    builder.store(builder.load(total), lanes_at(out, first), align=4)
    return context.get_dummy_value()
