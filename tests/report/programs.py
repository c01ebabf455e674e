"""The outside programs that some tests need."""

import shutil

import pytest


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        pytest.skip(f"{names[0]} is not on PATH")
    return found
