"""The log of scored incidents, and the use that each system had."""

import re
from functools import partial

from manprint.names import find_name
from manprint.study.reliability import CHARGE_WORDS, CLASS_WORDS, scored_as
from manprint.tables.worksheets import incidents as tables
from manprint.vocabulary import COUNTED_CLASSES, UNITS_OF_USE
from manprint.worksheets.cells import categorical, label_counts, relabelled
from manprint.worksheets.layout.fields import (
    DELAY,
    EQUIPMENT,
    FAILURE_MODE,
    NOTES,
    OPERATES,
    PARTICIPANT,
    TIMED_OUT,
    Field,
    Match,
)
from manprint.worksheets.layout.forms import Form
from manprint.worksheets.layout.headings import Headers, Heading, heading_of, words_of
from manprint.worksheets.rules.exposure import check_log
from manprint.worksheets.sheet import Sheet, of_forms
from manprint.worksheets.study_file import Setup

_NUMBER = "(?:id|number|no|nr)"
_SYSTEM = Field(
    "system", "label", (f"system{_NUMBER}", "system", f"(?:serial|bumper|tail){_NUMBER}|(?:vehicle|testitem){_NUMBER}?")
)
_PHASE = Field("phase", "label", ("(?:test)?phase",))
_USE = {
    "hours": Field("hours", "hours", ("(?:system|operating|op|engine|flight|test)?(?:hours|hrs)", "operatingtime")),
    "miles": Field("miles", "amount", ("(?:system|test)?(?:miles|mileage)(?:driven)?",)),
    "rounds": Field("rounds", "amount", ("(?:system|test)?rounds(?:fired)?",)),
}
_STARTS = tuple(Field(f"start_{unit}", use.kind, (f"start(?:ing)?{unit}|{unit}atstart",)) for unit, use in _USE.items())
_NAMED_USE = re.compile("(?:system)?(?:age|exposure|usage|use|odometer|total)(?:in)?(hours|miles|rounds)")
_OTHER_UNIT = re.compile(r"(?i)\b(?:km|k|kilomet\w+|thousands?|hundreds?|cumulative)\b|00")
_UNIT_COLUMNS = {"unit", "units", "time_unit", "age_unit", "usage_unit"}
_UNIT_WORDS = r"(?i)(?:h|hrs?|hours?|min(?:ute)?s?|s|sec(?:ond)?s?|days?|mi|miles?|km|rounds?)$"
_MOST_WORDS_NAMED = 10


def _use_header(heading: Heading, headers: Headers) -> Match | None:
    """Age (miles). With no unit, such a header is not read."""
    found = _NAMED_USE.fullmatch("".join((*heading.words, *words_of(heading.remark), heading.unit or "")))
    return Match(_USE[found[1]], 2) if found else None


def _check_units(sheet: Sheet, setup: Setup) -> None:
    for unit in UNITS_OF_USE:
        header = sheet.headers.get(unit, "")
        if _OTHER_UNIT.search(heading_of(header).remark) and unit not in sheet.extras:
            sheet.report(unit).refuse_once(sheet.has(unit), f"the header's brackets cannot be read; give plain {unit}")
    for name in _UNIT_COLUMNS.intersection(sheet.extras):
        is_unit = sheet.rows[name].str.match(_UNIT_WORDS, na=False).to_numpy(bool)
        advice = "give hours, miles and rounds a column each, and put a time's unit in its header or its cell"
        sheet.report(name).refuse_once(is_unit, f"a column of units is not read here; {advice}")


def _score(sheet: Sheet, setup: Setup) -> None:
    _check_units(sheet, setup)
    settings = setup.settings.reliability
    for column, setting, words in (("class", "classes", CLASS_WORDS), ("charged_to", "charges", CHARGE_WORDS)):
        typed, meaning = sheet.labels(column), partial(_meaning, getattr(settings, setting), words)
        if column == "charged_to":  # what did not fail needs no charge, so any word will do
            typed = typed.mask(
                sheet.rows["class"].isin(["non-failure", "no test"]) & typed.map(meaning, "ignore").isna()
            )
        unknown = [word for word in label_counts(typed) if meaning(word) is None and setup.knows("reliability")]
        message = f"expected one of {', '.join(words)}; map your own words under reliability.{setting} in study.yaml"
        for word in unknown[:_MOST_WORDS_NAMED]:
            sheet.report(column).refuse_once((typed == word).to_numpy(), message)
        sheet.rows[column] = relabelled(typed, meaning)
    classes = sheet.rows["class"]
    sheet.rows["class"] = categorical(classes.cat.codes.to_numpy() + 1, ["unscored", *classes.cat.categories])
    unscored = (sheet.rows["class"] == "unscored").to_numpy()
    sheet.report("class").warn(unscored, "not scored, so counted as failures in the lower limits alone")
    if "charged_to" in sheet.headers:
        uncharged = classes.isin(COUNTED_CLASSES["mtbf"]).to_numpy() & ~sheet.has("charged_to")
        sheet.report("charged_to").warn(uncharged, "not charged, so counted against the materiel")


def _meaning(own: dict[str, str], words: dict[str, str], text: str) -> str | None:
    return own[word] if (word := find_name(text, own)) else scored_as(text, words)


def _check(sheets: list[Sheet], setup: Setup) -> None:
    check_log(of_forms(sheets, INCIDENTS), of_forms(sheets, EXPOSURE), setup)


def _check_alone(sheets: list[Sheet], setup: Setup) -> None:
    if not of_forms(sheets, INCIDENTS):
        _check(sheets, setup)


INCIDENTS = Form(
    tables.INCIDENTS,
    "^(?!.*(?:safety|hazard|exposure)).*incident|^tirs?$|failurelog",
    (_SYSTEM,),
    (
        Field("report", "label", (f"(?:incident|report|tir){_NUMBER}|tir", "report|incident|id")),
        _PHASE,
        Field("date", "date", ("date", "(?:incident|failure)date|dateof(?:incident|failure)|datetime")),
        *_USE.values(),
        Field("class", "label", ("(?:failure|incident|scored)?class(?:ification)?", "scor(?:e|ing)|scoredas")),
        Field("charged_to", "label", ("charged?(?:to)?|chargeab(?:ility|le(?:to|element))", "cause")),
        EQUIPMENT.also("subsystem|part"),
        FAILURE_MODE,
        Field("time", "time", ("(?:active)?(?:repair|maintenance)time|timetorepair|ttr", "repair|duration", "times?")),
        Field("man_hours", "hours", ("(?:maintenance|total)?(?:man|labou?r|person)(?:hours|hrs)|mmh",)),
        TIMED_OUT,
        DELAY,
        PARTICIPANT,
        OPERATES,
        NOTES.also("description|narrative"),
    ),
    (("system",), ("class",)),
    has_common_name=True,
    other_header=_use_header,
    complete=_score,
    check=_check,
)
EXPOSURE = Form(
    tables.EXPOSURE,
    "^(?:system|test)?exposure",
    (_SYSTEM,),
    (_PHASE, *_USE.values(), *_STARTS),
    (("system",), UNITS_OF_USE),
    has_common_name=True,
    other_header=_use_header,
    complete=_check_units,
    check=_check_alone,
)
