"""The evaluator's questions.

    evidence = Evidence.read("my-study")
    rank_drivers(evidence)["high_drivers"]
    compare_categories(evidence.asking(categories={"by": "unit"}))["category_performance"]

Each function takes an `Evidence` and returns its tables by name, with `analysis_notes`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from manprint.analyses.categories import compare_categories as compare_categories
    from manprint.analyses.designs import compare_designs as compare_designs
    from manprint.analyses.drivers import rank_drivers as rank_drivers
    from manprint.analyses.evidence import Evidence as Evidence
    from manprint.analyses.findings import annotate_findings as annotate_findings
    from manprint.analyses.fitness import check_sample as check_sample
    from manprint.analyses.manpower import predict_manpower as predict_manpower
    from manprint.analyses.reliability import assess_reliability as assess_reliability
    from manprint.analyses.reliability_plans import plan_tests as plan_tests
    from manprint.analyses.searches import search_settings as search_settings
    from manprint.analyses.sizing import size_test as size_test
    from manprint.analyses.surveys import score_surveys as score_surveys
    from manprint.analyses.time_standards import apply_time_limits as apply_time_limits
    from manprint.analyses.trades import choose_mixes as choose_mixes
    from manprint.analyses.training import predict_training as predict_training
    from manprint.analyses.verdicts import judge_requirements as judge_requirements
    from manprint.analyses.what_ifs import change_tasks as change_tasks
    from manprint.analyses.what_ifs import mix_in_backups as mix_in_backups
    from manprint.analyses.what_ifs import remove_hazards as remove_hazards

_MODULES = {
    "Evidence": "evidence",
    "annotate_findings": "findings",
    "apply_time_limits": "time_standards",
    "assess_reliability": "reliability",
    "change_tasks": "what_ifs",
    "check_sample": "fitness",
    "choose_mixes": "trades",
    "compare_categories": "categories",
    "compare_designs": "designs",
    "judge_requirements": "verdicts",
    "mix_in_backups": "what_ifs",
    "plan_tests": "reliability_plans",
    "predict_manpower": "manpower",
    "predict_training": "training",
    "rank_drivers": "drivers",
    "remove_hazards": "what_ifs",
    "score_surveys": "surveys",
    "search_settings": "searches",
    "size_test": "sizing",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    """Imports a function when it is first asked for, since the statistics behind them take a second to load."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
