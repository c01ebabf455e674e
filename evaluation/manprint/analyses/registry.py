"""Every analysis, and the check of what study.yaml asks of them."""

from manprint.analyses import (
    categories,
    designs,
    drivers,
    findings,
    fitness,
    manpower,
    reliability,
    reliability_plans,
    searches,
    sizing,
    surveys,
    time_standards,
    trades,
    training,
    verdicts,
    what_ifs,
)
from manprint.analyses.answers import Analysis, Answers
from manprint.analyses.evidence import Evidence
from manprint.analyses.targets import targets
from manprint.errors import InputError

ANALYSES: tuple[Analysis, ...] = (
    verdicts.VERDICT,
    reliability.RELIABILITY,
    drivers.DRIVERS,
    manpower.MANPOWER,
    categories.CATEGORIES,
    training.TRAINING,
    designs.DESIGNS,
    what_ifs.TASK_CHANGE,
    findings.FINDINGS,
    surveys.SURVEYS,
    what_ifs.SAFETY,
    what_ifs.BACKUPS,
    time_standards.TIME_LIMITS,
    searches.SEARCH,
    trades.TRADE,
    sizing.SIZING,
    reliability_plans.TEST_LENGTH,
    fitness.FITNESS,
)


def check_analyses(evidence: Evidence) -> list[str]:
    """Raises InputError for every name in `requirements` and `analyses` that the study lacks. Solves no model.

    Gives what the other stated questions still need.
    """
    problems, needs = [], []
    for analysis in ANALYSES:
        if analysis.plan:
            answers = Answers(evidence, analysis)
            analysis.plan(evidence, answers)
            problems += answers.problems
            needs += answers.unanswerable
    if problems:
        raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
    waiting = [each for each in targets(evidence, Answers(evidence, verdicts.VERDICT)) if each.needs]
    return [f"{each.requirement.name!r} can have no verdict yet: it needs {each.needs}." for each in waiting] + needs
