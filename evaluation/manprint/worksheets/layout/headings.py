"""From the text of a header to the column that it stands for, and its unit."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from manprint.names import name_key
from manprint.worksheets.layout.fields import IDENTITIES, Field, Match
from manprint.worksheets.layout.forms import Form
from manprint.worksheets.privacy.headers import Private, private_kind
from manprint.worksheets.values.durations import UNITS

IGNORE, OTHER, OBSERVER = "ignore", "other", "observer"
"""What `reading.columns` may name besides a worksheet's own columns."""
LONGEST_HEADER = 100
CHOSEN = -1
"""The rank of a header that study.yaml maps."""

_DOUBTFUL = 100
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_NUMBERING = re.compile(r"^\s*(?:(?:\d{1,2}|[a-dA-D])[.)]\s+|\d{1,2}\.(?=[A-Za-z]))+")
_CLOCKS = {
    "minutes:seconds": re.compile(r"\b(?<!:)(?:mm?|mins?|minutes):(?:ss?|secs?|seconds)\b"),
    "hours:minutes": re.compile(r"\[?\b(?:hh?|hrs?|hours)\]?:(?:mm?|mins?|minutes)\b(?!:)"),
    "clock": re.compile(r"\[?\b(?:hh?|hrs?|hours)\]?:(?:mm?|mins?|minutes):(?:ss?|secs?|seconds)\b"),
}
_HARMLESS_REMARK = re.compile("|".join(("", "mean", "average", "avg", "total", "optional", "(?:or)?na", "if.*")))


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...]
    unit: str | None = None
    """A key of `durations.SECONDS`, `percent`, or a way to read a clock."""
    remark: str = ""
    """Whatever else stood in brackets."""

    @property
    def key(self) -> str:
        return "".join(self.words)

    def without_unit_word(self) -> "Heading":
        """Time in seconds, time_s and Hours CM."""
        words = self.words
        if self.unit:
            return self
        if words and words[-1] in UNITS:
            return replace(self, words=words[: -2 if words[-2:-1] == ("in",) else -1], unit=UNITS[words[-1]])
        if words and len(words[0]) > 3 and words[0] in UNITS:
            return replace(self, words=words[1:], unit=UNITS[words[0]])
        return self


def words_of(text: str) -> tuple[str, ...]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=In)(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).lower()
    text = re.sub(r"%|\bpct\b|\bper cent\b|\bpercentage\b", " percent ", text).replace("#", " number ")
    words = re.findall(r"[^\W_]+", text)
    return tuple(word for word, before in zip(words, ["", *words], strict=False) if not word == before == "percent")


@lru_cache(maxsize=10_000)
def heading_of(text: str) -> Heading:
    text, unit, remarks = _NUMBERING.sub("", text), None, []
    for clock, pattern in _CLOCKS.items():
        if found := pattern.search(text.lower()):
            text, unit = re.sub(r"\bin $", "", text[: found.start()]) + text[found.end() :], clock
    for remark in _BRACKETS.findall(text):
        word = "".join(words_of(remark))
        word = re.sub("^(?:in|decimal)(?=.)", "", word) if word != "in" else word
        if word in UNITS or word == "percent":
            unit = UNITS.get(word, word)
        else:
            remarks.append(remark)
    words = words_of(_BRACKETS.sub(" ", text))
    if unit == "percent" and "percent" not in words:
        words += ("percent",)
    return Heading(words, "percent" if "percent" in words else unit, " ".join(remarks).strip())


def unit_alone(text: str) -> str | None:
    """The unit, if that is all that the cell holds, as in a row of units above or below the headers."""
    if not text or len(text) > LONGEST_HEADER:
        return None
    heading = heading_of(re.sub(r"(?i)^times?\b,?", "", text)).without_unit_word()
    return heading.unit if heading.key in ("", "percent") else None


class Headers:
    """Reads headers, with the study's own mapping and units of use."""

    def __init__(self, forms: Sequence[Form], mapping: dict[str, str], usage_units: Iterable[str] = ()) -> None:
        self._mapping = {name_key(header): target for header, target in mapping.items()}
        self.unused = {name_key(header): header for header in mapping}
        """The mapped headers that no sheet has shown so far."""
        self.forms, self.usage_units = forms, tuple(usage_units)
        self.match = cache(self._match)
        self.is_known = cache(self._is_known)

    def target(self, text: str) -> str | None:
        """What study.yaml maps the header to, with or without its brackets."""
        if not self._mapping:
            return None
        for key in (name_key(text), name_key(_BRACKETS.sub("", text))):
            if key in self._mapping:
                self.unused.pop(key, None)
                return self._mapping[key]
        return None

    def directive(self, text: str) -> str | None:
        target = name_key(self.target(text) or "")
        return target if target in (IGNORE, OTHER) else None

    def private(self, text: str) -> Private | None:
        heading = heading_of(self.target(text) or text)
        kind = private_kind(" ".join(heading.words))
        if kind is None and (inside := private_kind(" ".join(words_of(heading.remark)))) != "staff":
            return inside
        return kind

    def fields(self, form: Form, row: Sequence[str]) -> set[str]:
        return {match.field.name for text in row if (match := self.match(form, text))}

    def _is_known(self, text: str) -> bool:
        return any(map(str.isalpha, text)) and any(self.match(form, text) for form in self.forms)

    def _match(self, form: Form, text: str) -> Match | None:
        if not text or len(text) > LONGEST_HEADER or self.directive(text):
            return None
        own = heading_of(text)
        if (target := self.target(text)) and (chosen := self._match_heading(form, heading_of(target))):
            return replace(chosen, rank=CHOSEN, unit=chosen.unit or own.unit or own.without_unit_word().unit)
        return self._match_heading(form, own)

    def _match_heading(self, form: Form, heading: Heading) -> Match | None:
        if not heading.words and heading.unit is None:
            return None
        if form.other_header and (found := form.other_header(heading, self)):
            return found
        durations = (field for field in form.fields if field.kind in ("time", "hours"))
        if found := _best(durations, heading.without_unit_word()) or _best(form.fields, heading):
            return found
        private = private_kind(" ".join(heading.words))
        if identity := next((field for field in IDENTITIES if field.name == private), None):
            return Match(identity, 0)
        return _best(form.fields, _without_answers(heading)) if len(heading.words) > 2 else None


def _best(fields: Iterable[Field], heading: Heading) -> Match | None:
    for field in fields:
        if (rank := field.rank(heading.key)) is None:
            continue
        remark = "".join(words_of(heading.remark))
        is_harmless = _HARMLESS_REMARK.fullmatch(remark) or field.rank(remark) is not None
        if field.kind in ("time", "hours") and not is_harmless:
            return Match(field, _DOUBTFUL + rank, heading.unit, unknown_unit=heading.remark)
        return Match(field, rank, heading.unit)
    return None


def _without_answers(heading: Heading) -> Heading:
    """Success Y/N."""
    answers = (("y", "n"), ("yes", "no"), ("1", "0"), ("0", "1"))
    return replace(heading, words=heading.words[:-2]) if heading.words[-2:] in answers else heading
