"""The note on parameters that aptitude cannot move, which a model gives once for each cause."""

from collections.abc import Iterable, Mapping
from typing import Any

from manprint.fits.parameters import described
from manprint.names import in_series


class Unmoved(str):
    """A note that remembers what it is about, so that those of many cases can be joined."""

    reason: str
    names_by_score: dict[str, tuple[str, ...]]

    def __new__(cls, reason: str, names_by_score: Mapping[str, Iterable[str]]) -> "Unmoved":
        by_score = {score: tuple(names) for score, names in names_by_score.items()}
        scores = in_series(list(by_score), "or")
        names = dict.fromkeys(name for own in by_score.values() for name in own)
        if all(len(own) == len(names) for own in by_score.values()):
            text = f"Left as tested whatever the {scores} score, since {reason}: {described(names)}."
        else:
            text = f"Left as tested for at least one score ({scores}), since {reason}: {described(names)}."
            text += " The table regressions shows which."
        note = super().__new__(cls, text)
        note.reason, note.names_by_score = reason, by_score
        return note

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.reason, self.names_by_score


def joined_by_cause(cases_by_note: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """The notes with their cases, those of one cause made into one. Eleven scores would otherwise give eleven."""
    causes: dict[str, dict[str, dict[str, None]]] = {}
    for note in cases_by_note:
        if isinstance(note, Unmoved):
            for score, names in note.names_by_score.items():
                causes.setdefault(note.reason, {}).setdefault(score, {}).update(dict.fromkeys(names))
    joined: dict[str, list[str]] = {}
    for note, cases in cases_by_note.items():
        text = str(Unmoved(note.reason, causes[note.reason]) if isinstance(note, Unmoved) else note)
        joined[text] = list(dict.fromkeys([*joined.get(text, ()), *cases]))
    return joined
