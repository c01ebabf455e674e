"""The answers to the evaluator's questions."""

from manprint.tables.declaration import (
    INTERVAL_NOTE,
    Column,
    Table,
    amount,
    count,
    flag,
    interval,
    notes_table,
    number,
    probability,
    text,
)

VERDICTS = ("met", "not met", "inconclusive")

_CONDITION = text("condition", "The test condition; `all` is the whole test", required=True)
_COMPOSITE = text("composite", "The ASVAB composite, or AFQT", required=True)
_DATA_SET = text("data_set", "The side data set; null for the test itself")
_REQUIREMENT = text("requirement", "The requirement's name", required=True)
_SEARCH = text("search", "The search's name", required=True)
_THRESHOLD = number("threshold", "The requirement's threshold", required=True)
_VERDICT = text("verdict", "Where the whole interval lies against the threshold", required=True, choices=VERDICTS)
_EXTRAPOLATED = flag("extrapolated", "Whether the score lies outside those tested", required=True)
_ELIGIBLE = probability("share_eligible", "Share of recruits who score at least this")
_NOTE = text("note", "What a reader should know about this row")
_FIGURE = (
    _CONDITION,
    text(
        "measure",
        "`e`, `p_soldier`, `a_m` or `p_m`; for one item, `p_success`, `mean_time_s`, `p_m`, `cm_hours` or `pmt_hours`",
        required=True,
    ),
    text("item", "The task, or the maintenance activity as EQUIPMENT/ACTIVITY; null for the whole system"),
)


def _comparison(name: str, meaning: str, before: str, after: str, *own: Column) -> Table:
    """Every what-if has this shape, so that one query or chart serves them all."""
    return Table(
        name,
        meaning,
        (
            *own,
            *_FIGURE,
            number("baseline", before, required=True),
            *interval("baseline", "baseline_"),
            number("value", after, required=True),
            *interval("value", "value_"),
            number("change", "What the difference makes, in the measure's own unit (not per cent)", required=True),
            *interval("change"),
            INTERVAL_NOTE,
            _NOTE,
        ),
    )


REQUIREMENTS = Table(
    "requirements",
    "The verdict on each requirement of study.yaml",
    (
        text("name", "The requirement's name", required=True),
        text("measure", "The measure", required=True),
        text("subject", "What is measured, in words: the measure with its condition, task or model", required=True),
        text("condition", "The test condition, for a measure of the test"),
        text("model", "The model, for a measure of a model"),
        text("bound", "The side of the threshold that is required", required=True, choices=("at least", "at most")),
        _THRESHOLD,
        number("estimate", "The estimate; null if the study does not have the measure yet"),
        *interval("the estimate"),
        _VERDICT,
        flag("provisional", "The verdict rests on an interval that leaves something out", required=True),
        text("reason", "The verdict explained in a sentence or two", required=True),
        INTERVAL_NOTE,
    ),
)
HIGH_DRIVERS = Table(
    "high_drivers",
    "What fixing each task, failure mode or repair step outright would add to E or A_M",
    (
        text("measure", "`e` (`p_soldier` with no materiel figures) or `a_m`", required=True),
        _CONDITION,
        count("rank", "Place by gain, within this measure and condition", required=True),
        count("overall_rank", "Place by gain among the first condition's E and the whole test's A_M; else null"),
        text(
            "kind",
            "What is fixed",
            required=True,
            choices=("task", "failure mode", "repair step", "preventive maintenance"),
        ),
        text("item", "Its name", required=True),
        text("task", "The task, to join with annotated_findings"),
        text("equipment", "The equipment, to join with annotated_findings"),
        text("fix", "The fix in words", required=True),
        number("baseline", "The measure as tested", required=True),
        number("value", "The measure once this alone is fixed", required=True),
        number("gain", "value minus baseline", required=True),
        *interval("the gain"),
        number("gain_from_errors", "The part of the gain that comes from fewer errors rather than less time"),
        INTERVAL_NOTE,
    ),
)
MANPOWER_PREDICTIONS = Table(
    "manpower_predictions",
    "A_M by the maintainers' mean score, through the straight-line regressions (the handbook's Table 4-3)",
    (
        _COMPOSITE,
        number("score", "The maintainers' mean score", required=True),
        probability("p_m", "Predicted P_m", required=True),
        amount("tcm", "Predicted TCM", "h", required=True),
        probability("a_m", "Predicted A_M", required=True),
        *interval("a_m"),
        _EXTRAPOLATED,
        INTERVAL_NOTE,
        _NOTE,
    ),
)
COMPOSITE_SUBSTITUTES = Table(
    "composite_substitutes",
    "Whether maintainers could be selected on another composite",
    (
        _COMPOSITE,
        text("substitute", "The composite that would stand in for it", required=True),
        number("correlation", "Correlation of the two scores among the maintainers"),
        number("gain", "What the substitute adds to A_M from the lowest to the highest of the scores"),
        *interval("gain", "gain_"),
        number("score", "The score at which the substitute's interval reaches lowest"),
        number("change", "A_M by the substitute minus A_M by the composite, at that score"),
        *interval("change"),
        amount("tolerance", "The loss of A_M that would not matter", required=True),
        text("stands_in", "The answer", required=True, choices=("yes", "no", "inconclusive")),
        text("reason", "The answer explained", required=True),
        INTERVAL_NOTE,
    ),
)
CATEGORY_PERFORMANCE = Table(
    "category_performance",
    "Performance by category, and reweighted to stated mixes of categories (Tables 4-4 and 4-5)",
    (
        text("grouping", "The grouping's name; by default the column that holds the category", required=True),
        _DATA_SET,
        text("category", "The category, or the name of the mix", required=True),
        flag("is_mix", "Whether this is a mix of categories", required=True),
        *_FIGURE,
        count("participants", "Number of the category's participants behind the figure"),
        number("value", "The figure", required=True),
        *interval("value"),
        INTERVAL_NOTE,
        _NOTE,
    ),
)
TRAINING_NEEDS = Table(
    "training_needs",
    "Hours of training needed at a score (Table 4-8)",
    (
        _COMPOSITE,
        number("score", "The score", required=True),
        amount("hours", "Mean hours that soldiers with this score need", "h", required=True),
        *interval("hours"),
        *interval("one soldier's hours", "soldier_"),
        _EXTRAPOLATED,
    ),
)
COURSE_SCORES = Table(
    "course_scores",
    "The score that a course of a given length needs",
    (
        _COMPOSITE,
        amount("course_hours", "The length of the course", "h", required=True),
        number("score", "The score at which the mean need equals the course; null if no score does"),
        *interval("score"),
        _ELIGIBLE,
        _EXTRAPOLATED,
        INTERVAL_NOTE,
    ),
)
TRAINING_CORRELATIONS = Table(
    "training_correlations",
    "How hours of training go with aptitude and with performance (Table 4-7)",
    (
        text("variable", "An aptitude score, or `p_soldier`", required=True),
        count("n", "Number of soldiers", required=True),
        number("r", "Its correlation with training_hours", required=True),
        *interval("r"),
    ),
)
DESIGN_COMPARISONS = _comparison(
    "design_comparisons",
    "Each pair of designs compared (Table 4-9). When paired, `change` is over the soldiers who used both",
    "The figure with baseline_design, over all who used it",
    "The figure with design, over all who used it",
    _DATA_SET,
    text("baseline_design", "The design that the worksheets name first", required=True),
    text("design", "The design that is compared with it", required=True),
    count("pairs", "Number of soldiers who used both, if the comparison is paired; else null"),
)
TASK_CHANGES = _comparison(
    "task_changes",
    "The effect on E of a stated change to one task",
    "The figure as tested",
    "The figure after the change",
    text("name", "The change's name", required=True),
)
HAZARD_EFFECTS = _comparison(
    "hazard_effects",
    "Performance with and without the trials that a hazard touched (Table 4-12)",
    "The figure as tested",
    "The figure over the trials that `trials` names",
    text("hazard", "The hazard", required=True),
    text("trials", "The trials behind `value`", required=True, choices=("untouched", "touched")),
)
BACKUP_EFFECTS = _comparison(
    "backup_effects",
    "Performance when a health hazard sometimes puts a backup in the soldier's place (Table 4-13)",
    "The figure as tested",
    "The figure with the soldiers that `soldiers` names",
    text("name", "The health hazard", required=True),
    probability("probability", "Chance that the backup takes over", required=True),
    text("soldiers", "Both in proportion, or the backup every time", required=True, choices=("mixed", "backup")),
)
TIME_STANDARDS = _comparison(
    "time_standards",
    "Performance when a trial succeeds only within its task's time limit",
    "The figure with no limit",
    "The figure within the limits",
    amount("limit_s", "The task's limit; null for the whole system", "s"),
)
TIME_LIMIT_CURVES = Table(
    "time_limit_curves",
    "E as one task's time limit varies, with the other tasks held to their stated limits",
    (
        _CONDITION,
        text("task", "The task whose limit varies", required=True),
        amount("limit_s", "The limit", "s", required=True),
        flag("is_standard", "Whether this is the limit that study.yaml states", required=True),
        probability("p_success", "The task's chance of success within the limit", required=True),
        text("measure", "`e`, or `p_soldier` with no materiel figures", required=True),
        probability("value", "The measure", required=True),
        *interval("value"),
        INTERVAL_NOTE,
    ),
)
ANNOTATED_FINDINGS = Table(
    "annotated_findings",
    "Findings and observers' notes by task, equipment and design, each beside the figure that it concerns",
    (
        text("task", "The task"),
        text("equipment", "The equipment"),
        text("activity", "The failure mode or type of preventive maintenance"),
        text("design", "The design or prototype"),
        text("source", "Where the words come from", required=True, choices=("finding", "observer")),
        text("category", "The kind of problem, for a finding"),
        text("finding", "The words, as typed", required=True),
        count("mentions", "Number of rows with these words", required=True),
        count("failures", "For an observer's note: how many of those trials failed"),
        text("condition", "The condition of p_success"),
        probability("p_success", "Success of that task, or of that equipment's maintenance, with that design"),
        *interval("p_success"),
        INTERVAL_NOTE,
    ),
)
SEARCHES = Table(
    "searches",
    "The least demanding value of a setting at which a requirement is met",
    (
        _SEARCH,
        _REQUIREMENT,
        text("kind", "What varies", required=True, choices=("cut score", "task success", "repair time", "setting")),
        text("varies", "The composite, task, failure mode or path that varies", required=True),
        text("model", "The model that was solved", required=True),
        text(
            "status",
            "`always` if the whole range meets the requirement, `none` if nothing in it does",
            required=True,
            choices=("found", "always", "none"),
        ),
        number("answer", "The value; null if nothing in range meets the requirement"),
        _ELIGIBLE,
        _THRESHOLD,
        number("estimate", "The measure at the answer, or else at the value that comes nearest"),
        *interval("estimate"),
        number("break_even", "The value at which the estimate equals the threshold, if in range"),
        *interval("break_even, where in range", "break_even_"),
        flag("provisional", "The answer rests on an interval that leaves something out", required=True),
        text("reason", "The answer in a sentence or two", required=True),
        INTERVAL_NOTE,
        _NOTE,
    ),
)
SEARCH_POINTS = Table(
    "search_points",
    "Every value that a search tried",
    (
        _SEARCH,
        number("setting", "The value tried", required=True),
        _ELIGIBLE,
        number("estimate", "The requirement's measure there"),
        *interval("estimate"),
        probability("confidence_met", "One-sided confidence that the requirement is met, read from the interval"),
        probability("confidence_needed", "What `met` takes: (1 + the two-sided confidence) / 2", required=True),
        _VERDICT,
    ),
)
TEST_SIZES = Table(
    "test_sizes",
    "The chance that a new test of each size gives a conclusive verdict, if the truth is as assumed",
    (
        _REQUIREMENT,
        count("soldiers", "Number of soldiers", required=True),
        count("trials", "Each soldier's trials of each task or maintenance activity", required=True),
        probability("chance_conclusive", "chance_met plus chance_not_met", required=True),
        *interval("chance_conclusive, from simulation error and the interval of soldier_sd"),
        probability("chance_met", "Chance of the verdict `met`", required=True),
        probability("chance_not_met", "Chance of the verdict `not met`", required=True),
        amount("interval_width", "Mean width of the measure's interval", required=True),
    ),
)
TEST_SIZE_NEEDS = Table(
    "test_size_needs",
    "The smallest of the sizes tried that is likely to settle each requirement",
    (
        _REQUIREMENT,
        _THRESHOLD,
        number("true_value", "The value that the measure is taken to have", required=True),
        amount("soldier_sd", "SD between soldiers, on the logit of success or the log of time", required=True),
        *interval("soldier_sd, if it is this test's", "soldier_sd_"),
        text("basis", "Where the true value and the SD come from", required=True),
        probability("chance_wanted", "The chance of a conclusive verdict that counts as likely", required=True),
        count("soldiers", "Soldiers needed; null if no size tried is enough"),
        count("trials", "Trials needed of each of them"),
        probability("chance_conclusive", "The chance at that size, or else the best of any size", required=True),
        text("reason", "The answer in a sentence", required=True),
    ),
)
SAMPLE_COVERAGE = Table(
    "sample_coverage",
    "How well the participants span each aptitude score",
    (
        text("role", "Who they are", required=True, choices=("operators", "maintainers")),
        _COMPOSITE,
        count("participants", "Number of them with this score", required=True),
        number("score_min", "Their lowest score", required=True),
        number("score_max", "Their highest score", required=True),
        number("score_mean", "Their mean score", required=True),
        *interval("score_mean"),
        probability("share_below", "Share of recruits who score below all of them", required=True),
        probability("share_above", "Share of recruits who score above all of them", required=True),
        flag("spans", "Whether they reach into both the lowest and the highest quarter of recruits", required=True),
        text("reason", "The answer in a sentence", required=True),
    ),
)
SOLDIER_INFLUENCE = Table(
    "soldier_influence",
    "Each main result without the soldier who raises it most, and without the one who lowers it most",
    (
        _CONDITION,
        text("measure", "`e`, `p_soldier`, `a_m`, or the slope of a straight-line regression", required=True),
        text("participant", "The soldier left out", required=True),
        number("baseline", "The result with everybody", required=True),
        number("value", "The result without this soldier", required=True),
        *interval("value"),
        number("shift", "value minus baseline, in standard errors of value"),
        flag("drives", "Whether the shift is more than one standard error", required=True),
        text("overturns", "The conclusions that differ without this soldier"),
        INTERVAL_NOTE,
    ),
)
ANALYSIS_NOTES = notes_table("analysis_notes", "analyses")

TABLES: tuple[Table, ...] = (
    REQUIREMENTS,
    HIGH_DRIVERS,
    MANPOWER_PREDICTIONS,
    COMPOSITE_SUBSTITUTES,
    CATEGORY_PERFORMANCE,
    TRAINING_NEEDS,
    COURSE_SCORES,
    TRAINING_CORRELATIONS,
    DESIGN_COMPARISONS,
    TASK_CHANGES,
    ANNOTATED_FINDINGS,
    HAZARD_EFFECTS,
    BACKUP_EFFECTS,
    TIME_STANDARDS,
    TIME_LIMIT_CURVES,
    SEARCHES,
    SEARCH_POINTS,
    TEST_SIZES,
    TEST_SIZE_NEEDS,
    SAMPLE_COVERAGE,
    SOLDIER_INFLUENCE,
    ANALYSIS_NOTES,
)
