"""The machine code of `by_reference` and `part_of`."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

from yard_env.compiled.primitives import by_reference, part_of


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target, self.instance_class, self.types = target, target.instance_class, target.types
        super().__init__(f"&{target}")

    @property
    def key(self) -> Any:
        return self.target

    @property
    def mangling_args(self) -> tuple[str, tuple]:
        return self.instance_class.__qualname__, ()


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, cgutils.voidptr_t)


@type_callable(by_reference)
def _type_of_reference(context: Any) -> Any:
    return lambda named: Reference(named) if isinstance(named, types.BaseNamedTuple) else None


@lower_builtin(by_reference, types.BaseNamedTuple)
def _make_reference(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return dict(zip(kind.target.fields, kind.types, strict=True)).get(name)


@lower_getattr_generic(Reference)
def _load_field(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    named = builder.bitcast(pointer, context.get_value_type(kind.target).as_pointer())
    return builder.load(cgutils.gep_inbounds(builder, named, 0, kind.target.fields.index(name)))


@type_callable(part_of)
def _type_of_part(context: Any) -> Any:
    return lambda array, start, count, dtype: types.Array(dtype.dtype, 1, "C", readonly=not array.mutable)


@lower_builtin(part_of, types.Array, types.Integer, types.Integer, types.Any)
def _make_part(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    start, count = (context.cast(builder, arguments[n], signature.args[n], types.intp) for n in (1, 2))
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    part = context.make_array(signature.return_type)(context, builder)
    size = cgutils.intp_t(context.get_abi_sizeof(context.get_data_type(signature.return_type.dtype)))
    data = builder.bitcast(builder.gep(array.data, [start]), part.data.type)
    context.populate_array(part, data=data, shape=[count], strides=[size], itemsize=size, meminfo=None)
    return part._getvalue()
