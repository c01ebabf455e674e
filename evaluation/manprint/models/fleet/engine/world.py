"""Every table of a simulation behind one pointer.

Numba passes a tuple of arrays as seven words and a reference count apiece, which costs far more than an event does.
So compiled code gets the address of a directory of tables, and `world.systems[i]` is lowered to two loads.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar, get_args, get_origin

import numba
import numpy as np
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

from manprint.models.fleet.engine import records, settings
from manprint.models.fleet.engine.layout import Row, layout
from manprint.models.kernels.compiling import kernel_with
from manprint.models.kernels.laws import LAW

CACHE_LINE = 64
Step = TypeVar("Step", bound=Callable[..., Any])


class World:
    run: records.Run
    # These are restored before each replication.
    islands: Sequence[records.Island]
    calendar: Sequence[records.Slot]
    systems: Sequence[records.System]
    elements: Sequence[records.Element]
    people: Sequence[records.Person]
    tanks: Sequence[records.Tank]
    requests: Sequence[records.Request]
    tickets: Sequence[records.Ticket]
    sources: Sequence[records.Source]
    suppliers: Sequence[records.Supplier]
    shipments: Sequence[records.Shipment]
    functions: Sequence[records.Function]
    gates: Sequence[records.Gate]
    watches: Sequence[records.Watch]
    groups: Sequence[records.Group]
    # These hold the replication's row of the parameter draws.
    laws: Sequence[Any]
    kinds: Sequence[settings.Kind]
    roles: Sequence[settings.Role]
    tank_kinds: Sequence[settings.TankKind]
    tasks: Sequence[settings.Task]
    segments: Sequence[settings.Segment]
    chances: Sequence[settings.Chance]
    effects: Sequence[settings.Effect]
    branches: Sequence[settings.Branch]
    # These start at zero, and are the replication's results.
    system_books: Sequence[settings.SystemBook]
    cause_books: Sequence[settings.CauseBook]
    element_books: Sequence[settings.ElementBook]
    function_books: Sequence[settings.FunctionBook]
    supplier_books: Sequence[settings.SupplierBook]
    most_down: Sequence[settings.CountBook]
    timeline: Sequence[settings.CountBook]
    # These stay as they are from one replication to the next.
    inputs: Sequence[settings.Input]
    referrers: Sequence[settings.Referrer]
    links: Sequence[settings.Link]
    levels: Sequence[settings.Level]
    charted: Sequence[settings.Link]
    trials: Sequence[settings.Trial]
    flips: Sequence[records.Flip]
    trace: Sequence[records.Entry]
    observations: np.ndarray
    maintainer_scores: np.ndarray
    operator_scores: np.ndarray
    pauses: np.ndarray
    # The first three sets of tables as plain words, and what they are copied from or to.
    state: np.ndarray
    first_state: np.ndarray
    drawn: np.ndarray
    all_drawn: np.ndarray
    books: np.ndarray
    all_books: np.ndarray

    def __init__(self, arrays: Mapping[str, np.ndarray]) -> None:
        for name, dtype in LAYOUTS.items():
            if arrays[name].dtype != dtype or not arrays[name].flags.c_contiguous:
                raise TypeError(f"the table {name} is not laid out as the engine expects")
            setattr(self, name, arrays[name].view(np.recarray) if dtype.names else arrays[name])
        self.run = arrays["run"].view(np.recarray)[0]
        self._directory = np.array([(arrays[name].ctypes.data, len(arrays[name])) for name in LAYOUTS], np.uint64)
        self.address = self._directory.ctypes.data


_UNINDEXED = {records.Slot, records.Flip, settings.Input, settings.Link, settings.Level, settings.Trial, records.Entry}


def _layout_of(annotation: Any) -> np.dtype:
    if annotation is np.ndarray:
        return np.dtype(np.float64)
    row: type[Row] = get_args(annotation)[0] if get_origin(annotation) else annotation
    return LAW if row is Any else layout(row, indexed=row not in _UNINDEXED and not row.__name__.endswith("Book"))


LAYOUTS = {name: _layout_of(annotation) for name, annotation in World.__annotations__.items()}


# These compile functions that only other compiled code calls. The engine allocates nothing, so it counts no references.
_INNER = {"_nrt": False, "cache": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def step(function: Step) -> Step:
    return kernel_with(**_INNER)(function)


def inlined(function: Step) -> Step:
    """A step on the path of every failure and repair, where a call would cost as much as the work."""
    return kernel_with(**_INNER, forceinline=True)(function)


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
