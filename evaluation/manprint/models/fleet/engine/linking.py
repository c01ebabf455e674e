"""The engine's steps, compiled as one program.

Left alone, numba optimises each function together with all that it calls and makes machine code of it, so an inner
step is worked over once for every step above it. Here a step is only translated. LLVM sees the whole engine once, when
the cached outermost function takes it in.
"""

import inspect
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any, cast

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core import codegen, compiler, types
from numba.extending import is_jitted

from manprint.models.fleet.engine import lowering  # noqa: F401  # teaches numba the tables
from manprint.models.kernels.compiling import INNER, Function, kernel_with

_NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean}


class _Translation(codegen.JITCodeLibrary):
    """A step's code before any optimisation. Python cannot call it, so it has no address and no environment."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.blocks:
                _streamline(function)
        super().add_ir_module(module)

    def add_llvm_module(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def _get_module_for_linking(self) -> Any:
        """With all that it calls. The steps become private to it, which lets LLVM drop or rewrite them.

        Shared kernels must not: the loader would hand a rewritten one to the next model that asks for it by name.
        """
        whole, called = self._final_module.clone(), list(self._called(set()))
        own = {function.name for function in whole.functions if not function.is_declaration}
        for library in called:
            if isinstance(library, _Translation):
                whole.link_in(library._final_module, preserve=True)
        for function in whole.functions:
            if not function.is_declaration and function.name not in own and _is_step(function):
                function.linkage = llvm.Linkage.internal
        for library in called:
            if not isinstance(library, _Translation):
                whole.link_in(library._get_module_for_linking(), preserve=True)
        return whole

    def _called(self, seen: set[Any]) -> Iterator[Any]:
        for library in self._linking_libraries:
            if library not in seen:
                seen.add(library)
                yield library
                if isinstance(library, _Translation):
                    yield from library._called(seen)


def _is_step(function: Any) -> bool:
    """By its mangled name, which holds that of its module."""
    return "5fleet6engine" in getattr(function, "name", "")


def _streamline(function: Any) -> None:
    """Keeps what a call to a step costs off the paths that do not make it.

    numba clears the places for every call's result as its caller begins. And a step that an inlined one calls is the
    exception, so it is laid out of the way.
    """
    calls = [
        each
        for block in function.blocks
        for each in block.instructions
        if isinstance(each, ir.CallInstr) and _is_step(each.callee)
    ]
    results = {id(place) for call in calls for place in call.args[:2]}
    for block in function.blocks:
        block.instructions[:] = [
            each
            for each in block.instructions
            if not (isinstance(each, ir.StoreInstr) and id(each.operands[1]) in results)
        ]
    if "alwaysinline" in function.attributes:
        for call in calls:
            if "alwaysinline" not in call.callee.attributes:
                call.attributes |= {"cold", "noinline"}  # `add` knows only the second


class _Program(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Once. numba's first pass serves to prune counts of references, and the engine keeps none."""
        passes, builder = self._codegen._module_pass_manager(slp_vectorize=False)
        passes.run(self._final_module, builder)


class _Linker(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        program = _Program(target.codegen(), "engine")
        program.enable_object_caching()
        super().__init__(typing, target, program, *rest)


class _Translator(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _Translation(target.codegen(), "step"), *rest)


program = kernel_with(_nrt=False, no_cfunc_wrapper=True, pipeline_class=_Linker)
"""The one function that Python calls, and that is cached."""


def step(function: Function, *, inline: bool = False) -> Function:
    """Its numbers are of the annotated types. numba would translate it afresh for each width, and each constant."""
    dispatcher: Any = kernel_with(**INNER, cache=False, pipeline_class=_Translator, forceinline=inline)(function)
    if is_jitted(dispatcher):
        stated = [_NUMBERS.get(each.annotation) for each in inspect.signature(function).parameters.values()]
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda given, keywords: resolve(
            tuple(own or other for own, other in zip(stated, given, strict=True)), keywords
        )
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A step on the path of every failure and repair, where a call would cost as much as the work."""
    return step(function, inline=True)
