"""Who the soldiers are, and what other soldiers would give or need."""

from manprint.tables.analyses.columns import CONDITION, DATA_SET, FIGURE, NOTE, SHARE_ELIGIBLE
from manprint.tables.declaration import (
    INTERVAL_NOTE,
    Table,
    amount,
    count,
    flag,
    interval,
    number,
    probability,
    text,
)

_COMPOSITE = text("composite", "The ASVAB composite, AFQT, or one of the study's `predictors`", required=True)
_EXTRAPOLATED = flag("extrapolated", "Whether the score lies outside those tested", required=True)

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
        NOTE,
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
        DATA_SET,
        text("category", "The category, or the name of the mix", required=True),
        flag("is_mix", "Whether this is a mix of categories", required=True),
        *FIGURE,
        count("participants", "Number of the category's participants behind the figure"),
        number("value", "The figure", required=True),
        *interval("value"),
        INTERVAL_NOTE,
        NOTE,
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
        SHARE_ELIGIBLE,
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
        CONDITION,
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
