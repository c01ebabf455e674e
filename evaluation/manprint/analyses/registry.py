"""Every analysis, and the check of what study.yaml asks of them."""

from manprint.analyses import (
    categories,
    designs,
    drivers,
    findings,
    fitness,
    manpower,
    search_plans,
    searches,
    sizing,
    targets,
    time_standards,
    training,
    verdicts,
    what_ifs,
)
from manprint.analyses.answers import Answers, Plan
from manprint.analyses.evidence import Analysis, Evidence
from manprint.errors import InputError

_PLANS: dict[Analysis, Plan | None] = {
    verdicts.VERDICT: targets.targets,
    drivers.DRIVERS: None,
    manpower.MANPOWER: manpower.plan_manpower,
    categories.CATEGORIES: categories.plan_categories,
    training.TRAINING: training.plan_training,
    designs.DESIGNS: None,
    what_ifs.TASK_CHANGE: what_ifs.plan_task_changes,
    findings.FINDINGS: None,
    what_ifs.SAFETY: what_ifs.plan_safety,
    what_ifs.BACKUPS: what_ifs.plan_backups,
    time_standards.TIME_LIMITS: time_standards.plan_time_limits,
    searches.SEARCH: search_plans.plan_searches,
    sizing.SIZING: sizing.plan_sizing,
    fitness.FITNESS: None,
}
ANALYSES: tuple[Analysis, ...] = tuple(_PLANS)


def check_analyses(evidence: Evidence) -> None:
    """Raises InputError for every name in `requirements` and `analyses` that the study lacks. Solves no model."""
    problems = []
    for analysis, plan in _PLANS.items():
        if plan:
            answers = Answers(evidence, analysis)
            plan(evidence, answers)
            problems += answers.problems
    if problems:
        raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
