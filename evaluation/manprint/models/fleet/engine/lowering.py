"""How compiled code sees the tables: all behind one pointer.

Numba passes a tuple of arrays as seven words and a reference count apiece, which costs far more than an event does.
So compiled code gets the address of a directory of tables, and `world.systems[i]` is lowered to two loads.
"""

import operator
from functools import cache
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
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)
from numba.np.arrayobj import make_array, populate_array

from manprint.models.fleet.engine.world import LAYOUTS, World


class WorldType(types.Type):
    def __init__(self) -> None:
        super().__init__("FleetWorld")


class TableType(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"FleetTable({record})")


class RowType(types.Record):
    """A record whose fields LLVM knows apart, so that writing one does not make it read all others again."""

    def __init__(self, table: str) -> None:
        plain = numba.from_dtype(LAYOUTS[table])
        super().__init__([(name, field._asdict()) for name, field in plain.fields.items()], plain.size, plain.aligned)
        self.table, self.name = table, f"Fleet{table.title()}{plain.name}"

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """numba's is a serial number, which two processes that share the cache may give to different records."""
        return f"Fleet{self.table.title()}", ()

    def __repr__(self) -> str:
        """Kernels are cached under it."""
        return str(self.name)


register_model(RowType)(models.RecordModel)
register_model(WorldType)(models.OpaqueModel)
register_model(TableType)(models.OpaqueModel)
typeof_impl.register(World)(lambda value, context: WorldType())


@unbox(WorldType)
def _unbox_world(world_type: Any, world: Any, boxing: Any) -> Any:
    address = boxing.pyapi.object_getattr_string(world, "address")
    pointer = boxing.pyapi.long_as_voidptr(address)
    boxing.pyapi.decref(address)
    return NativeValue(pointer)


@cache
def _member_type(name: str) -> Any:
    if LAYOUTS[name].names is None:
        return types.Array(types.float64, 1, "C")
    if name == "distributions":  # shared with the kernels that draw from them
        return TableType(numba.from_dtype(LAYOUTS[name]))
    return RowType(name) if name == "run" else TableType(RowType(name))


def _tag_field(builder: Any, access: Any, row: RowType, field: str) -> None:
    node = builder.module.add_metadata
    kind = node([f"{row.table}.{field}", node(["fleet"]), ir.IntType(64)(0)])
    access.set_metadata("tbaa", node([kind, kind, ir.IntType(64)(0)]))


def _field_address(context: Any, builder: Any, row: RowType, record: Any, field: str) -> Any:
    return cgutils.get_record_member(builder, record, row.offset(field), context.get_data_type(row.typeof(field)))


@lower_getattr_generic(RowType)
def _lower_field(context: Any, builder: Any, row: RowType, record: Any, field: str) -> Any:
    loaded = builder.load(_field_address(context, builder, row, record, field))
    _tag_field(builder, loaded, row, field)
    return context.data_model_manager[row.typeof(field)].from_data(builder, loaded)


@lower_setattr_generic(RowType)
def _lower_setting(context: Any, builder: Any, signature: Any, arguments: Any, field: str) -> None:
    (row, given), (record, value) = signature.args, arguments
    value = context.get_value_as_data(
        builder, row.typeof(field), context.cast(builder, value, given, row.typeof(field))
    )
    _tag_field(builder, builder.store(value, _field_address(context, builder, row, record, field)), row, field)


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


@type_callable(len)
def _type_length(context: Any) -> Any:
    return lambda table: types.int64 if isinstance(table, TableType) else None


@lower_builtin(len, TableType)
def _lower_length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _directory_word(builder, arguments[0], 1, ir.IntType(64))
