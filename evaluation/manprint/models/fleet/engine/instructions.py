"""Things that the processor does well and numba cannot be asked for. Each also works uncompiled."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl
from numba.core.types.common import SimpleIteratorType
from numba.core.types.misc import EphemeralPointer
from numba.extending import lower_builtin, models, register_model, type_callable

from manprint.models.fleet.engine.layout import CACHE_LINE


def choose(condition: bool, first: int, second: int) -> int:
    """One of two whole numbers, without a branch, for a condition that cannot be foreseen."""
    return first if condition else second


@type_callable(choose)
def _type_choice(context: Any) -> Any:
    return lambda condition, first, second: types.int64(types.boolean, types.int64, types.int64)


@lower_builtin(choose, types.boolean, types.int64, types.int64)
def _lower_choice(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    chosen = builder.select(*arguments)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


def rarely(condition: bool) -> bool:
    """The condition, which is false for a plain failure and repair. Their code is then laid out without a jump."""
    return condition


@type_callable(rarely)
def _type_rarity(context: Any) -> Any:
    return lambda condition: types.boolean(types.boolean)


@lower_builtin(rarely, types.boolean)
def _lower_rarity(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _with_chance(builder, arguments[0], 0.02)


def _with_chance(builder: Any, condition: Any, chance: float) -> Any:
    kind = ir.FunctionType(condition.type, [condition.type, condition.type, ir.DoubleType()])
    intrinsic = cgutils.get_or_insert_function(builder.module, kind, "llvm.expect.with.probability.i1")
    return builder.call(intrinsic, [condition, cgutils.true_bit, ir.DoubleType()(chance)])


def span(first: int, stop: int) -> range:
    """A range with one counter. numba's own has two, which tells on the many loops that go round once."""
    return range(first, stop)


class SpanType(SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("FleetSpan", types.int64)


@register_model(SpanType)
class _SpanModel(models.StructModel):
    def __init__(self, manager: Any, span_type: SpanType) -> None:
        super().__init__(manager, span_type, [("next", EphemeralPointer(types.int64)), ("stop", types.int64)])


@type_callable(span)
def _type_span(context: Any) -> Any:
    return lambda first, stop: SpanType()


@lower_builtin(span, types.Integer, types.Integer)
def _lower_span(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    first, stop = (context.cast(builder, *each, types.int64) for each in zip(arguments, signature.args, strict=True))
    made = context.make_helper(builder, signature.return_type)
    made.next, made.stop = cgutils.alloca_once_value(builder, first), stop
    return made._getvalue()


@lower_builtin("iternext", SpanType)
@iternext_impl(RefType.UNTRACKED)
def _lower_next(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    made = context.make_helper(builder, signature.args[0], arguments[0])
    index = builder.load(made.next)
    result.set_valid(_with_chance(builder, builder.icmp_signed("<", index, made.stop), 0.5))
    result.yield_(index)
    builder.store(builder.add(index, index.type(1), flags=["nsw"]), made.next)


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
