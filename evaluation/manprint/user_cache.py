"""Compiled models and other things that can be made again. Whatever is missing or damaged is simply made again."""

import hashlib
import logging
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from uuid import uuid4

import platformdirs

_CHECKSUM_BYTES = 32
_log = logging.getLogger("manprint")


def load(name: str) -> bytes | None:
    with suppress(OSError):
        stored = (_root() / name).read_bytes()
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(content).digest() == checksum:
            return content
    return None


def keep(name: str, content: bytes) -> None:
    target = _root() / name
    draft = target.with_name(uuid4().hex)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(target)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        _warn_once(_root())


def _root() -> Path:
    return Path(os.environ.get("MANPRINT_CACHE_DIR") or platformdirs.user_cache_dir("manprint"))


@cache
def _warn_once(root: Path) -> None:
    _log.warning("Cannot write to %s, so models are compiled on every run. Set MANPRINT_CACHE_DIR.", root)
