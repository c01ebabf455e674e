"""How numba compiles the engine: every table behind one pointer.

Numba passes a tuple of arrays as seven words and a reference count apiece, which costs far more than an event does.
So compiled code gets the address of a directory of tables, and `world.systems[i]` is lowered to two loads.
"""

import operator
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)
from numba.np.arrayobj import make_array, populate_array

from manprint.models.fleet.engine.layout import CACHE_LINE
from manprint.models.fleet.engine.world import LAYOUTS, World
from manprint.models.kernels.compiling import INNER, kernel_with

# Only the outermost function is cached, and it holds the code of all the others.
step = kernel_with(**INNER, cache=False)
inlined = kernel_with(**INNER, cache=False, forceinline=True)
"""A step on the path of every failure and repair, where a call would cost as much as the work."""
merged = kernel_with(**INNER, cache=False, inline="always")
"""An outer step, merged into its caller before LLVM sees it. LLVM would optimise all that it calls once more."""


class WorldType(types.Type):
    def __init__(self) -> None:
        super().__init__("FleetWorld")


class TableType(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"FleetTable({record})")


register_model(WorldType)(models.OpaqueModel)
register_model(TableType)(models.OpaqueModel)
typeof_impl.register(World)(lambda value, context: WorldType())


@unbox(WorldType)
def _unbox_world(world_type: Any, world: Any, boxing: Any) -> Any:
    address = boxing.pyapi.object_getattr_string(world, "address")
    pointer = boxing.pyapi.long_as_voidptr(address)
    boxing.pyapi.decref(address)
    return NativeValue(pointer)


def _member_type(name: str) -> Any:
    item = numba.from_dtype(LAYOUTS[name])
    return item if name == "run" else TableType(item) if LAYOUTS[name].names else types.Array(item, 1, "C")


@infer_getattr
class _WorldMembers(AttributeTemplate):
    key = WorldType

    def generic_resolve(self, world: Any, name: str) -> Any:
        return _member_type(name) if name in LAYOUTS else None


def _directory_word(builder: Any, entry: Any, word: int, word_type: Any) -> Any:
    """An entry's address (word 0) or length (word 1). Neither changes, so the load may be hoisted."""
    loaded = builder.load(cgutils.pointer_add(builder, entry, 8 * word, word_type.as_pointer()))
    loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
    return loaded


@lower_getattr_generic(WorldType)
def _lower_member(context: Any, builder: Any, world_type: Any, world: Any, name: str) -> Any:
    member, entry = _member_type(name), cgutils.pointer_add(builder, world, 16 * list(LAYOUTS).index(name))
    if isinstance(member, TableType):
        return entry
    if isinstance(member, types.Record):
        return _directory_word(builder, entry, 0, context.get_value_type(member))
    array, eight = make_array(member)(context, builder), ir.IntType(64)(8)
    data, length = _directory_word(builder, entry, 0, array.data.type), _directory_word(builder, entry, 1, eight.type)
    populate_array(array, data=data, shape=[length], strides=[eight], itemsize=eight, meminfo=None)
    return array._getvalue()


@type_callable(operator.getitem)
def _type_item(context: Any) -> Any:
    return lambda table, index: table.record if isinstance(table, TableType) else None


@lower_builtin(operator.getitem, TableType, types.Integer)
def _lower_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], types.int64)
    if numba.config.BOUNDSCHECK:
        cgutils.do_boundscheck(context, builder, index, _directory_word(builder, arguments[0], 1, index.type))
    first = _directory_word(builder, arguments[0], 0, context.get_value_type(signature.return_type))
    return builder.gep(first, [index], inbounds=True)


def prefetch(record: Any) -> None:
    """Asks the processor to bring a record into its cache, and does not wait. Uncompiled, it has nothing to do."""


@type_callable(prefetch)
def _type_prefetch(context: Any) -> Any:
    return lambda record: types.none


@lower_builtin(prefetch, types.Record)
def _lower_prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    word = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    intrinsic = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    size = signature.args[0].size
    for offset in (*range(0, size - 1, CACHE_LINE), size - 1):
        address = cgutils.pointer_add(builder, arguments[0], offset, cgutils.voidptr_t)
        builder.call(intrinsic, [address, word(0), word(3), word(1)])  # to read, keeping it close, as data
    return context.get_dummy_value()


@type_callable(len)
def _type_length(context: Any) -> Any:
    return lambda table: types.int64 if isinstance(table, TableType) else None


@lower_builtin(len, TableType)
def _lower_length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _directory_word(builder, arguments[0], 1, ir.IntType(64))
