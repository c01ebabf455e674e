"""Compiled code on disk.

numba's own cache misses a change to a helper in another file, and fails for ever on a damaged file.
"""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys

from manprint import user_cache
from manprint.digests import digest, source_digest


class KernelCache(caching.NullCache):
    """A file for each signature, named after all that its code depends on."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._sources = function, _sources_digest(Path(inspect.getfile(function)).parent)

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that loaded code needs; numba's own cache also imports its whole compiler
        kept = user_cache.load(self._name(signature, context.codegen()))
        return kept and compiler.CompileResult._rebuild(context, *pickle.loads(kept))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # addresses, which hold in this process alone
            user_cache.keep(self._name(signature, compiled.codegen), serialize.dumps(compiled._reduce()))

    def _name(self, signature: Any, codegen: Any) -> str:
        function = self._function
        enclosed = hashlib.sha256(serialize.dumps([cell.cell_contents for cell in function.__closure__ or ()]))
        which = (function.__module__, function.__code__.co_firstlineno, enclosed.hexdigest(), str(signature))
        how = (codegen.magic_tuple(), numba.config.OPT, numba.config.BOUNDSCHECK)
        return f"kernels/{self._sources[:16]}/{function.__name__}-{digest(which, how)[:16]}"


@cache
def _sources_digest(folder: Path) -> str:
    sources = source_digest({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    return digest(sources, numba.__version__, sys.implementation.cache_tag)
