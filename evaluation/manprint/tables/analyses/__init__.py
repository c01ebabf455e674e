"""The answers to the evaluator's questions."""

from manprint.tables.analyses import changes, people, requirements
from manprint.tables.declaration import Table, notes_table

ANALYSIS_NOTES = notes_table("analysis_notes", "analyses")

TABLES: tuple[Table, ...] = (
    requirements.REQUIREMENTS,
    changes.HIGH_DRIVERS,
    people.MANPOWER_PREDICTIONS,
    people.COMPOSITE_SUBSTITUTES,
    people.CATEGORY_PERFORMANCE,
    people.TRAINING_NEEDS,
    people.COURSE_SCORES,
    people.TRAINING_CORRELATIONS,
    changes.DESIGN_COMPARISONS,
    changes.TASK_CHANGES,
    changes.ANNOTATED_FINDINGS,
    changes.HAZARD_EFFECTS,
    changes.BACKUP_EFFECTS,
    changes.TIME_STANDARDS,
    changes.TIME_LIMIT_CURVES,
    requirements.SEARCHES,
    requirements.SEARCH_POINTS,
    requirements.TEST_SIZES,
    requirements.TEST_SIZE_NEEDS,
    people.SAMPLE_COVERAGE,
    people.SOLDIER_INFLUENCE,
    ANALYSIS_NOTES,
)
