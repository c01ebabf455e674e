"""The worksheets: their columns, and the headers and sheet names that stand for each."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from manprint.tables import Table
from manprint.tables import worksheets as tables
from manprint.vocabulary import REPAIR_STEPS

Kind = Literal["label", "note", "flag", "time", "hours", "count", "amount", "share", "date", "category", "identity"]
NUMERIC_KINDS = ("time", "hours", "count", "amount", "share")
GUIDE_SHEETS = {"instructions": "How to fill in the forms", "lists": "Tasks"}
"""The sheets of the blank workbook that are not forms, each with its first cell."""


@dataclass(frozen=True)
class Field:
    """A column as users know it."""

    name: str
    kind: Kind
    headers: tuple[str, ...]
    """Patterns of its header in lower case with letters and digits only. Of two headers, the earlier pattern wins."""

    @property
    def column(self) -> str:
        return f"{self.name}_s" if self.kind == "time" else self.name

    def rank(self, key: str) -> int | None:
        return next((rank for rank, pattern in enumerate(self.headers) if re.fullmatch(pattern, key)), None)

    def also(self, *headers: str) -> "Field":
        return replace(self, headers=(*self.headers, *headers))


@dataclass(frozen=True, eq=False)
class Form:
    table: Table
    title: str
    """A pattern that finds the form in the name of a file or sheet, written as `Field.headers` are."""
    keys: tuple[Field, ...]
    """The columns that say what a row is about."""
    others: tuple[Field, ...]
    needs: tuple[tuple[str, ...], ...]
    """A sheet must have a column from each group."""
    signature: tuple[str, ...] = ()
    """To be recognised by its headers alone, it must also have one of these."""

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def fields(self) -> tuple[Field, ...]:
        return (*self.keys, *self.others, *IDENTITIES)

    @property
    def key_names(self) -> list[str]:
        return [key.name for key in self.keys]

    def requires(self, field: Field) -> bool:
        """Whether every row must have it. A blank condition is filled in."""
        declared = (column for column in self.table.columns if column.name == field.column)
        return field.kind == "flag" or (field is not CONDITION and any(column.required for column in declared))

    def lacks(self, found: set[str]) -> list[tuple[str, ...]]:
        return [group for group in self.needs if found.isdisjoint(group)]


_NUMBER_OF = "(?:numberof|noof|number|num|no|n|total)"
_MEAN = "(?:average|avg|mean)?"
_ID = "(?:id|idnumber|identifier|number|no|nr|code)"
_WHO = "(?:participant|soldier|subject|player|operator|maintainer|mechanic|person|trainee|tp)"
_SUCCESS = "(?:success(?:es|ful)?|pass(?:es|ed)?|go)"
_COMPLETION = "(?:corrective|preventive)?(?:task|maintenance)?"
_STEP_HEADERS = {
    "preparation": "preparation|prep|pt",
    "fault_location": "faultlocation|faultisolation|flt",
    "item_obtainment": "itemobtainment|obtainment|iot",
    "fault_correction": "faultcorrection|correction|fct",
    "adjustment": "adjustment(?:(?:and|or)?calibration)?|calibration|adjust|act",
    "checkout": "checkout|ct",
    "cleanup": "cleanup|cut",
}
_COMPOSITE_NAMES = {
    "cl": "clerical",
    "co": "combat",
    "el": "electronics?(?:repair)?",
    "fa": "fieldartillery",
    "gm": "generalmaintenance",
    "gt": "generaltechnical",
    "mm": "(?:mechanical|motor)maintenance",
    "of": "operators?(?:and)?food",
    "sc": "surveillance(?:and)?communications?",
    "st": "skilledtechnical",
}

NAME = Field("name", "identity", (rf"(?:test)?{_WHO}?s?(?:rank(?:and)?)?(?:full|first|last|given|family)?name",))
SSN = Field("ssn", "identity", ("ssn",))
BIRTH_DATE = Field("birth_date", "identity", ("birthdate",))
IDENTITIES = (NAME, SSN, BIRTH_DATE)
"""`privacy.headers` finds these under many more headers."""

PARTICIPANT = Field(
    "participant",
    "label",
    (
        rf"(?:test)?participant{_ID}",
        "(?:test)?participant",
        rf"(?:test)?{_WHO}{_ID}|roster{_ID}|pid",
        "(?:test)?(?:soldier|subject|player|tp)|testparticipantplayer",
        _WHO,
        "id",
    ),
)
TASK = Field("task", "label", ("(?:critical)?(?:soldier|operator)?tasks?", "task(?:name|title)", f"task{_ID}"))
CONDITION = Field("condition", "label", ("(?:test)?conditions?(?:name)?", "cond|tc"))
EQUIPMENT = Field(
    "equipment", "label", ("(?:critical)?equipment(?:item|name)?|(?:critical)?itemofequipment", "equip|component|item")
)
FAILURE_MODE = Field("failure_mode", "label", ("failuremodes?", "mode|failure|fault|activity"))
MAINTENANCE_TYPE = Field(
    "maintenance_type", "label", ("(?:maintenance|pm)type|typeof(?:preventive)?maintenance", "activity", "type")
)
ACTIVITY = Field("activity", "label", ("activity|maintenanceactivity", "failuremodes?", MAINTENANCE_TYPE.headers[0]))
SUCCESS = Field(
    "success",
    "flag",
    (
        "success|(?:task)?(?:successfullycompleted|completedsuccessfully)",
        "(?:task)?(?:success(?:ful)?|succeeded)|passfail|gonogo|passed",
        "correct|result|outcome|(?:task)?completed",
    ),
)
OPERATES = Field(
    "operates",
    "flag",
    ("(?:does|did)?(?:the)?(?:equipment)?operat(?:es?|ed|ional)(?:after(?:maintenance|repair)?)?", SUCCESS.headers[1]),
)
TIME = Field(
    "time",
    "time",
    (
        f"{_MEAN}{_COMPLETION}completiontime|(?:average|avg|mean){_COMPLETION}time|pmt",
        "(?:task|maintenance|elapsed|total)time|timetaken|timetocomplete|duration",
        "times?",
        "(?:response|performance)time|elapsed",
        "",  # a unit alone, as in "Seconds"
    ),
)
TIME_UNIT = Field("time_unit", "label", ("timeunits?", "units?"))
STEPS = tuple(Field(step, "time", (f"{_MEAN}(?:{_STEP_HEADERS[step]})(?:time)?",)) for step in REPAIR_STEPS)
NOTES = Field("notes", "note", ("notes?", "performancedescription", "(?:observers?)?(?:comments?|remarks?|notes)"))
DESIGN = Field("design", "label", ("design(?:name)?", "prototype"))
_CONTEXT = (
    CONDITION,
    TIME_UNIT,
    Field("data_set", "label", ("dataset",)),
    Field("date", "date", ("date", "(?:test|trial|observation)date|dateof(?:test|trial)|datetime")),
    DESIGN,
    Field("hazard", "label", ("(?:safety|health)?hazards?",)),
    NOTES,
)
P_SUCCESS = Field(
    "p_success",
    "share",
    (
        f"p{_SUCCESS}|{_MEAN}{_SUCCESS}(?:rate|probability)(?:percent)?|probabilityof{_SUCCESS}|ps",
        f"{_MEAN}(?:percent{_SUCCESS}(?:ofequipmentoperationaftermaintenance)?|{_SUCCESS}percent)|psuccesspercent",
        "(?:p|percent)operates|operates(?:rate|percent)",
    ),
)
P_M = Field("p_m", "share", ("pm(?:percent)?|maintenancefailureprobability",))
_SUMMARY = (
    Field("participants", "count", (f"{_NUMBER_OF}?(?:participants|soldiers)",)),
    Field("trials", "count", (f"{_NUMBER_OF}?(?:trials|attempts|(?:maintenance)?performances|repairs)", "n")),
    Field(
        "successes",
        "count",
        (f"{_NUMBER_OF}?{_SUCCESS}", "(?:numberoftimes)?(?:equipment)?operate[sd](?:aftermaintenance)?"),
    ),
    P_SUCCESS,
)
SCORES = tuple(
    Field(code, "amount", (f"(?:asvab)?(?:composite)?(?:{code}|{words})(?:composite)?(?:score)?",))
    for code, words in _COMPOSITE_NAMES.items()
)
_APTITUDES = (
    Field("mos", "label", ("mos|militaryoccupationalspecialt?i?t?y", "pmos|primarymos")),
    Field("afqt", "amount", ("(?:asvab)?(?:afqt|armedforcesqualificationtest)(?:percent(?:ile)?)?(?:score)?",)),
    Field("mental_category", "category", ("(?:mental|afqt|testscore)cat(?:egory)?|tsc", "cat(?:egory)?")),
    Field("training_hours", "hours", ("traininghours|hoursoftraining|training(?:time)?|timetotrain",)),
    *SCORES,
)
PER_HOURS = Field("per_hours", "hours", ("perhours?", "per|period|interval|(?:per)?calendar(?:time)?|"))
COUNT = Field(
    "count",
    "amount",
    ("count", f"{_NUMBER_OF}?(?:failures|occurrences|events|actions)|failurecount", "(?:failure)?rate|frequency|fij"),
)

_PERSON = ("participant", "ssn", "name")
_SUMMED = ("p_success", "trials", "successes", "time")

OPERATOR_TRIALS = Form(
    tables.OPERATOR_TRIALS,
    "^(?!.*summar).*operators?(?:trial|performance)",
    (PARTICIPANT, TASK),
    (SUCCESS, TIME, *_CONTEXT),
    (_PERSON, ("task",), ("success",)),
)
CORRECTIVE_MAINTENANCE = Form(
    tables.CORRECTIVE_MAINTENANCE,
    "^(?!.*(?:summar|rate|total)).*correctivemaint",
    (PARTICIPANT, EQUIPMENT, FAILURE_MODE),
    (*STEPS, OPERATES, *_CONTEXT),
    (_PERSON, ("equipment",), ("failure_mode",), REPAIR_STEPS, ("operates",)),
)
PREVENTIVE_MAINTENANCE = Form(
    tables.PREVENTIVE_MAINTENANCE,
    "^(?!.*(?:summar|rate|total)).*prevent(?:at)?ivemaint",
    (PARTICIPANT, EQUIPMENT, MAINTENANCE_TYPE),
    (TIME, OPERATES, *_CONTEXT),
    (_PERSON, ("equipment",), ("maintenance_type",), ("operates",)),
)
PERSONNEL = Form(
    tables.PERSONNEL, "personnel", (PARTICIPANT,), _APTITUDES, (_PERSON,), tuple(field.name for field in _APTITUDES)
)
MAINTENANCE_RATES = Form(
    tables.MAINTENANCE_RATES,
    "(?:maintenance|failure)rate|^rates$",
    (EQUIPMENT, ACTIVITY),
    (
        COUNT,
        PER_HOURS,
        Field("per_usage", "amount", ("perusage|usage",)),
        Field("usage_unit", "label", ("usageunits?",)),
    ),
    (("equipment",), ("activity",), ("count",)),
)
OPERATOR_SUMMARY = Form(
    tables.OPERATOR_SUMMARY,
    "operator.*summar|summaryofoperator",
    (PARTICIPANT, TASK),
    (*_SUMMARY, TIME, *_CONTEXT),
    (("task",), _SUMMED),
    ("p_success", "trials"),
)
CORRECTIVE_SUMMARY = Form(
    tables.CORRECTIVE_SUMMARY,
    "corrective.*summar|summaryofcorrective",
    (PARTICIPANT, EQUIPMENT, FAILURE_MODE),
    (*STEPS, *_SUMMARY, P_M, TIME.also(f"{_MEAN}repairtime|cm(?:ij)?|mttr"), *_CONTEXT),
    (("failure_mode", *_PERSON), (*_SUMMED, "p_m", *REPAIR_STEPS)),
    ("p_success", "p_m", "trials", *REPAIR_STEPS),
)
PREVENTIVE_SUMMARY = Form(
    tables.PREVENTIVE_SUMMARY,
    "prevent(?:at)?ive.*summar|summaryofprevent",
    (PARTICIPANT, EQUIPMENT, MAINTENANCE_TYPE.also("failuremode")),  # as form J misprints it
    (*_SUMMARY, P_M, TIME, *_CONTEXT),
    (("equipment",), ("maintenance_type",), (*_SUMMED, "p_m")),
    ("p_success", "p_m", "trials"),
)
FINDINGS = Form(
    tables.FINDINGS,
    "findings",
    (),
    (
        *(TASK, EQUIPMENT, DESIGN),
        Field("category", "label", ("category", "type|domain")),
        Field("finding", "note", ("findings?",)),
    ),
    (("finding",),),
)
SUMMARIES = (OPERATOR_SUMMARY, CORRECTIVE_SUMMARY, PREVENTIVE_SUMMARY)
FORMS = (
    *(OPERATOR_TRIALS, CORRECTIVE_MAINTENANCE, PREVENTIVE_MAINTENANCE, MAINTENANCE_RATES),
    *(*SUMMARIES, FINDINGS, PERSONNEL),
)
"""Where two fit a sheet's headers equally well, the earlier is taken."""
FORM_BY_NAME = {form.name: form for form in FORMS}
ANY_HEADER = re.compile("|".join({header for form in FORMS for field in form.fields for header in field.headers}))
"""Most texts that are tried as headers are data; this turns them away at once."""
