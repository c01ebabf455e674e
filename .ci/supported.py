"""Stops `make` before it installs, if the dependencies have no wheels for this Python. Any Python 3 can run this."""

import platform
import sys

version, machine = sys.version_info[:2], platform.machine().lower()
if not (3, 11) <= version <= (3, 14):
    sys.exit("manprint needs Python 3.11 to 3.14, and this is {}.{}. Try: make PYTHON=python3.13".format(*version))
if sys.maxsize < 2**32 or (sys.platform, machine) in (("darwin", "x86_64"), ("win32", "arm64")):
    sys.exit(
        "manprint's dependencies have no wheels for 32-bit Python, Intel Macs or Windows on ARM. "
        "docs/install.md says what to use instead."
    )
