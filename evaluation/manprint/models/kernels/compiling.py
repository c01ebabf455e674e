"""Compilation of event loops: free of the GIL, cached on disk, and announced when it happens."""

import hashlib
import inspect
import logging
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

from manprint.user_cache import cache_root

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
    # numba reads its cache folder when it decorates; the user's own numba code keeps the user's setting.
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)).parent)
    try:
        return numba.njit(function, **{"nogil": True, "cache": True, "error_model": "numpy"} | options)
    finally:
        numba.config.CACHE_DIR = users_folder


@cache
def _cache_folder(source_folder: Path) -> str:
    """Keyed on the sources, because numba does not notice when a helper in another file changes."""
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted({*source_folder.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        digest.update(path.read_bytes())
    root = cache_root()
    folder = root / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return str(folder)
    except OSError:
        pass
    _log.warning("Cannot write to %s, so models are compiled on every run. Set MANPRINT_CACHE_DIR.", root)
    return tempfile.mkdtemp(prefix="manprint-kernels-")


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
