"""Maintenance rates: the period that each count covers."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from manprint.names import unknown_name
from manprint.tables.worksheets import handbook as tables
from manprint.vocabulary import SECONDS_PER_HOUR
from manprint.worksheets.cells import categorical, label_counts, relabelled
from manprint.worksheets.layout.fields import EQUIPMENT, MAINTENANCE_TYPE, NUMBER_OF, Field, Match
from manprint.worksheets.layout.forms import Form
from manprint.worksheets.layout.headings import Headers, Heading, heading_of, words_of
from manprint.worksheets.rules.activities import check_rates
from manprint.worksheets.sheet import FAULTY, Sheet, of_forms
from manprint.worksheets.study_file import Setup
from manprint.worksheets.values.durations import SECONDS, UNITS

OPERATING_HOURS = "operating_hours"
_DAYS_PER_YEAR = 365.25
_CALENDAR_HOURS = {spelling: SECONDS[unit] / SECONDS_PER_HOUR for spelling, unit in UNITS.items()} | {
    "calendarhour": 1.0,
    "week": 7 * 24.0,
    "month": _DAYS_PER_YEAR * 24 / 12,
    "year": _DAYS_PER_YEAR * 24,
}
_OPERATING = re.compile(r"(?:operating|operation(?:al)?|op)(?:hour|hr|h)|hours?of(?:use|operation)")
_SCALE = re.compile(r"/|00|\b(?:per|k|daily)\b|hour|week|month|year|annual|hundred|thousand|million", re.IGNORECASE)
_PERIOD_WORDS = {"per", "period", "interval", "every", "hours", "days", "weeks", "months", "miles", "rounds"}
_USAGE_PREFIX = "per:"
"""Starts the name of a field made from a header such as per_miles; the unit follows."""
_PER = re.compile(r"(?P<what>.*?)per(?P<amount>\d*)(?P<unit>[^\W\d].*)")
_USUAL_USAGE = ("operatinghours", "miles", "rounds", "km", "kilometers", "kilometres", "cycles")

ACTIVITY = Field("activity", "label", ("activity|maintenanceactivity", "failuremodes?", MAINTENANCE_TYPE.headers[0]))
PER_HOURS = Field("per_hours", "hours", ("perhours?", "per|period|interval|(?:per)?calendar(?:time)?|"))
_USAGE = (Field("per_usage", "amount", ("perusage|usage",)), Field("usage_unit", "label", ("usageunits?",)))
COUNT = Field(
    "count",
    "amount",
    ("count", f"{NUMBER_OF}?(?:failures|occurrences|events|actions)|failurecount", "(?:failure)?rate|frequency|fij"),
)


def _period_header(heading: Heading, headers: Headers) -> Match | None:
    """per_miles, per month, Miles, "Failures per 1000 hours" and "Failures (per month)"."""
    usage_keys = {*_USUAL_USAGE, *("".join(words_of(unit)) for unit in headers.usage_units)}
    if (rank := COUNT.rank(heading.key)) is not None and (parts := _PER.fullmatch("".join(words_of(heading.remark)))):
        return None if parts["what"] else Match(COUNT, rank, period=(float(parts["amount"] or 1), parts["unit"]))
    keys = (heading.key, heading.without_unit_word().key)
    if any(known.rank(key) is not None for known in (PER_HOURS, *_USAGE) for key in keys):
        return None
    if heading.key in usage_keys:
        return Match(Field(_USAGE_PREFIX + "_".join(heading.words), "amount", ()), 0)
    if not (parts := _PER.fullmatch(heading.key)) or not ("per" in heading.words or len(heading.words) == 1):
        return None
    unit = "_".join(heading.words).rpartition(f"per_{parts['amount']}")[2].strip("_")
    unit = unit if unit.replace("_", "") == parts["unit"] else parts["unit"]
    if COUNT.rank(parts["what"]) is not None:
        return Match(COUNT, 0, period=(float(parts["amount"] or 1), unit))
    is_usage = "per" in heading.words or parts["unit"] in usage_keys
    if is_usage and not parts["what"] and not parts["amount"]:
        return Match(Field(_USAGE_PREFIX + unit, "amount", ()), 0)
    return None


def _complete(sheet: Sheet, setup: Setup) -> None:
    """Leaves each row's period in per_hours, or in per_usage with its unit."""
    rows = len(sheet.rows)
    hours, usage = sheet.numbers("per_hours").copy(), sheet.numbers("per_usage").copy()
    units = sheet.labels("usage_unit").astype(object).to_numpy(copy=True)
    periods = sheet.has("per_hours").astype(int) + sheet.has("per_usage")
    usage_columns = [name for name in sheet.rows if name.startswith(_USAGE_PREFIX)]
    headed = [(name, name.removeprefix(_USAGE_PREFIX), sheet.numbers(name)) for name in usage_columns]
    if stated_period := sheet.matches["count"].period:
        headed.append(("count", stated_period[1], np.full(rows, stated_period[0])))
    for column, _, amounts in [("per_hours", "", hours), ("per_usage", "", usage), *headed]:
        sheet.report(column).refuse(amounts == 0, "the period cannot be zero; leave it blank for the whole test")
    for column, unit, amounts in headed:
        given = ~np.isnan(amounts)
        periods += given
        if length := _CALENDAR_HOURS.get(_unit_key(unit)) or _CALENDAR_HOURS.get(unit):
            hours[given] = amounts[given] * length
            sheet.report(column).log(given, f"took one {_unit_key(unit) or unit} as {length:g} calendar hours")
        else:
            usage[given], units[given] = amounts[given], unit
            sheet.headers.setdefault("usage_unit", sheet.headers[column])
    _refuse_scales(sheet, [*usage_columns, "per_usage", *(["count"] if not periods.any() else [])])
    sheet.rows = sheet.rows.drop(columns=usage_columns)
    sheet.rows = sheet.rows.assign(per_hours=hours, per_usage=usage, usage_unit=categorical(np.arange(rows), units))

    sheet.report("per_hours").refuse(
        periods > 1, "the row gives both a calendar time and a usage, or two usages; keep one"
    )
    has_usage, has_unit, sound = sheet.has("per_usage"), sheet.has("usage_unit"), sheet.is_sound
    sheet.report("usage_unit").refuse(
        sound & has_usage & ~has_unit, "per_usage needs its unit, such as operating_hours"
    )
    sheet.report("per_usage").refuse(
        sound & has_unit & ~has_usage, "a usage_unit needs the amount that the count covers"
    )
    sheet.rows[FAULTY] |= (periods > 1) | (has_usage != has_unit)
    _spell_units(sheet, setup)
    _query_unread_periods(sheet, periods == 0)


def _unit_key(unit: str) -> str:
    return re.sub(r"[\W_]", "", unit.casefold()).removesuffix("s")


def _spell_units(sheet: Sheet, setup: Setup) -> None:
    known = {_unit_key(unit): unit for unit in setup.usage_units}

    def spelled(unit: str) -> str:
        return OPERATING_HOURS if _OPERATING.fullmatch(_unit_key(unit)) else known.get(_unit_key(unit), unit)

    units = sheet.rows["usage_unit"] = pd.Series(relabelled(sheet.rows["usage_unit"], spelled))
    if setup.settings.availability is None:
        return
    choices = [OPERATING_HOURS, *known.values()]
    for unit in [unit for unit in label_counts(units) if unit not in choices]:
        cause = unknown_name("figure under availability.usage in study.yaml for the unit", unit, choices)
        sheet.report("usage_unit").refuse((units == unit).to_numpy(), cause)


def _refuse_scales(sheet: Sheet, columns: list[str]) -> None:
    """Count (monthly) and Miles (thousands), whose brackets would otherwise go unread."""
    for name in columns:
        remark = heading_of(sheet.headers.get(name, "")).remark
        if _SCALE.search(remark):
            advice = "give the period in per_hours or per_usage, in full, or in a header such as `Failures per month`"
            sheet.report(name).refuse_once(sheet.has(name), f"{remark!r} in the header cannot be read; {advice}")


def _query_unread_periods(sheet: Sheet, is_whole_test: np.ndarray) -> None:
    """A period that went unread would turn a rate into a count for the whole test."""
    for name in sheet.extras:
        if not _PERIOD_WORDS.isdisjoint(name.split("_")):
            advice = "if this column is the period, map it to per_hours or per_usage under reading.columns"
            sheet.report(name).warn(is_whole_test & sheet.has(name), f"the count is for the whole test; {advice}")
    if not {"rate", "frequency"}.isdisjoint(heading_of(sheet.headers["count"]).words):
        sheet.report("count").warn(is_whole_test, "no period is given, so this is the count for the whole test")


def _check(sheets: list[Sheet], setup: Setup) -> None:
    _check_periods(of_forms(sheets, MAINTENANCE_RATES))
    if sheets[0].journal.has_all(*(form.name for form in setup.forms if EQUIPMENT in form.keys)):
        check_rates(sheets, setup)


def _check_periods(sheets: list[Sheet]) -> None:
    """Several rows for one activity are pooled, which needs one kind of period."""
    by_activity = defaultdict(list)
    for sheet in sheets:
        for row in sheet.rows[sheet.is_sound].to_dict("records"):
            kind = "calendar hours" if row["per_hours"] > 0 else row["usage_unit"] if row["per_usage"] > 0 else None
            by_activity[row["equipment"], row["activity"]].append((sheet, row["source_row"], kind or "the whole test"))
    for (equipment, activity), (first, *others) in by_activity.items():
        first_sheet, first_row, first_kind = first
        for sheet, row, kind in others:
            earlier = f"row {first_row} of {first_sheet.place}"
            if kind != first_kind:
                message = f"this count is for {kind}, and that in {earlier} for {first_kind}; use one kind of period"
                sheet.journal.refuse(sheet.place, message, row, sheet.headers["activity"], activity)
            else:
                how = "added to" if kind == "the whole test" else "pooled, with its period, with"
                sheet.journal.log(
                    sheet.place, f"row {row}: the count of {equipment} / {activity} is {how} that in {earlier}"
                )


MAINTENANCE_RATES = Form(
    tables.MAINTENANCE_RATES,
    "(?:maintenance|failure)rate|^rates$",
    (EQUIPMENT, ACTIVITY),
    (COUNT, PER_HOURS, *_USAGE),
    (("equipment",), ("activity",), ("count",)),
    other_header=_period_header,
    complete=_complete,
    check=_check,
)
