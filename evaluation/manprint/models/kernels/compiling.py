"""Compilation of event loops: free of the GIL, cached on disk, and announced when it happens."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import event

from manprint.models.kernels.caching import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
_log = logging.getLogger("manprint")


def kernel(function: Function) -> Function:
    """Compiles a function. Keep a model's compiled code, with the records and constants it uses, in one folder."""
    return _compiled(function)


def kernel_with(**options: Any) -> Callable[[Function], Function]:
    """`kernel` with further numba options, such as `inline="always"`."""
    return lambda function: _compiled(function, **options)


INNER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
"""For code that only compiled code calls. It allocates nothing, and counting references would take most of its time."""
inner = kernel_with(**INNER, forceinline=True)


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(function, **{"nogil": True, "error_model": "numpy"} | options)
    if options.get("cache", True):
        dispatcher._cache = KernelCache(function)
    return dispatcher


class _Announcer(event.Listener):
    def __init__(self) -> None:
        self._announced = {"kernels"}

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("manprint.models.") and (kind := module.split(".")[2]) not in self._announced:
            self._announced.add(kind)
            _log.warning("Compiling the %s model. This is done once, and later runs reuse it.", kind)

    def on_end(self, compilation: Any) -> None:
        """Nothing to say."""


event.register("numba:compile", _Announcer())
