"""Which words of a message are the program's own.

A message is our wording with the user's text put into it. The wording is known from the source, so the rest can be
masked wherever it stands: a message that forgets to set the user's text apart still gives nobody away.
"""

import ast
import re
from functools import cache, lru_cache
from pathlib import Path

_PHRASE = re.compile(r"\w[ _.]|[ _]\w")
"""A lone word is no phrase: it is as likely to be the user's."""


def is_own(found: re.Match[str]) -> bool:
    """Whether the match lies inside one of our phrases, which the message has word for word."""
    return any(
        offset <= found.start() and found.string.startswith(phrase, found.start() - offset)
        for phrase, offset in _uses(found[0])
    )


@lru_cache(maxsize=1000)
def _uses(word: str) -> list[tuple[str, int]]:
    whole = re.compile(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])")
    return [(phrase, use.start()) for phrase in _phrases() if word in phrase for use in whole.finditer(phrase)]


@cache
def _phrases() -> frozenset[str]:
    return frozenset(
        node.value
        for path in Path(__file__).parents[1].rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and _PHRASE.search(node.value)
    )
