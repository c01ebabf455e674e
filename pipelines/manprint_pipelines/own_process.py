"""What makes a process quicker that is manprint's alone. None of it is for a program that calls the library."""

import atexit
import gc
import os
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any


def tune() -> None:
    """Before numpy is imported."""
    # The libraries make millions of objects that live to the end. Searching them for cycles costs a second.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # After each call, OpenBLAS's threads would spin on cores that the simulations need.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "12")


def put_off_numpys_tools() -> None:
    """SciPy looks up every name in numpy, which would import its Fortran wrapper and its aids to testing."""
    import numpy

    for name in {"f2py", "testing"} - vars(numpy).keys():
        stand_in = ModuleType(f"numpy.{name}")
        vars(stand_in)["__getattr__"] = partial(_from_module, stand_in.__name__)
        setattr(numpy, name, stand_in)


def _from_module(module: str, name: str) -> Any:
    return getattr(import_module(module), name)
