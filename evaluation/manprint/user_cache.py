"""Where compiled models and other things that can be made again are kept."""

import os
from pathlib import Path

import platformdirs


def cache_root() -> Path:
    return Path(os.environ.get("MANPRINT_CACHE_DIR") or platformdirs.user_cache_dir("manprint"))
