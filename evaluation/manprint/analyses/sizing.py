"""Test sizing: the chance of a conclusive verdict for each number of soldiers and trials."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special

from manprint.analyses.answers import Answers, Row
from manprint.analyses.assumptions import RATES, TIMES, Assumed, assumed
from manprint.analyses.shape import Analysis, Evidence
from manprint.analyses.targets import Target, targets
from manprint.analyses.verdicts import distinct_from, sides
from manprint.errors import SettingError
from manprint.names import find_name, listed, unknown_name
from manprint.study.analyses import Assumption, Requirement, Sizing
from manprint.study.settings import StudySettings
from manprint.tables import Tables
from manprint.tables.analyses import TEST_SIZE_NEEDS, TEST_SIZES

_BLOCK = 20_000
"""Soldiers drawn at once, then dealt out into tests of each size."""
_FEWEST_BLOCKS, _FEWEST_TESTS, _MOST_TESTS_PER_BLOCK = 5, 1000, 800


def size_test(evidence: Evidence) -> Tables:
    """Simulates new tests of each size for each requirement. Gives `test_sizes` and `test_size_needs`.

    The truth is this study's estimates, or what `analyses.test_sizing.assume` says; with that, no data is needed.
    """
    answers, settings = Answers(evidence, SIZING), evidence.study.settings
    if not settings.requirements:
        answers.lack("`requirements` in study.yaml")
    for target, assumption in plan_sizing(evidence, answers):
        sizes = list(_sizes(target.requirement, assumption, settings))
        answers.add(TEST_SIZES, sizes)
        answers.add(TEST_SIZE_NEEDS, [_need(target.requirement, assumption, sizes, settings.analyses.test_sizing)])
    return answers.tables()


def plan_sizing(evidence: Evidence, answers: Answers) -> list[tuple[Target, Assumed]]:
    settings, measures, planned = evidence.study.settings, (*RATES, *TIMES), []
    stated, names = settings.analyses.test_sizing.assume, [each.name for each in settings.requirements]
    sizeable = {
        each.requirement.name: each for each in targets(evidence, answers, of_models=False) if each.measure in measures
    }
    for name in stated:
        with answers.asked_at("analyses", "test_sizing", "assume", name):
            if find_name(name, names) is None:
                raise SettingError(unknown_name("requirement", name, names))
    for name in names:
        key = find_name(name, stated)
        with answers.asked_at("analyses", "test_sizing", "assume", key or name, question=f"the sizing for {name!r}"):
            if name in sizeable:
                planned.append(
                    (sizeable[name], assumed(evidence, sizeable[name], stated[key] if key else Assumption()))
                )
            else:
                answers.lack(f"a measure that the test gives directly: {listed(measures)}", f"the sizing for {name!r}")
    return planned


def _sizes(requirement: Requirement, assumption: Assumed, settings: StudySettings) -> Iterator[dict[str, Any]]:
    sizing, truth = settings.analyses.test_sizing, assumption.truth
    blocks = max(_FEWEST_BLOCKS, math.ceil(_FEWEST_TESTS / (_BLOCK // sizing.soldiers[-1])))
    for trials in sizing.trials:
        rng = np.random.default_rng([settings.seed, trials])
        sums = np.zeros((len(sizing.soldiers), 4))
        for soldiers in truth.soldiers(rng, _BLOCK, trials, blocks):
            for at, count in enumerate(sizing.soldiers):
                tests = min(_BLOCK // count, _MOST_TESTS_PER_BLOCK)
                dealt = soldiers[: tests * count].reshape(tests, count, *soldiers.shape[1:])
                low, high = truth.intervals(rng, dealt, trials, settings.confidence)
                sums[at] += [tests, *(each.sum() for each in (*sides(requirement, low, high), high - low))]
        for count, (tests, met, not_met, width) in zip(sizing.soldiers, sums, strict=True):
            conclusive, tail = met + not_met, (1 - settings.confidence) / 2
            low, high = special.betaincinv(conclusive + 0.5, tests - conclusive + 0.5, [tail, 1 - tail])
            yield {
                "requirement": requirement.name,
                "soldiers": count,
                "trials": trials,
                "chance_conclusive": conclusive / tests,
                "ci_low": min(low, conclusive / tests),
                "ci_high": max(high, conclusive / tests),
                "chance_met": met / tests,
                "chance_not_met": not_met / tests,
                "interval_width": width / tests,
            }


def _need(requirement: Requirement, assumption: Assumed, sizes: list[dict[str, Any]], sizing: Sizing) -> Row:
    enough = [each for each in sizes if each["chance_conclusive"] >= sizing.chance]
    if enough:
        size = min(enough, key=lambda each: (each["soldiers"], each["trials"]))
    else:
        size = max(sizes, key=lambda each: each["chance_conclusive"])
    (value,) = distinct_from(requirement.threshold, assumption.truth.value)
    test = f"{size['soldiers']} soldiers with {size['trials']} trials each"
    chance = f"a conclusive verdict {size['chance_conclusive']:.0%} of the time"
    found = f"{test} would give {chance}" if enough else f"no size tried is enough: {test} would give {chance}"
    return {
        "requirement": requirement.name,
        "threshold": requirement.threshold,
        "true_value": assumption.truth.value,
        "soldier_sd": assumption.truth.soldier_sd,
        "basis": assumption.basis,
        "chance_wanted": sizing.chance,
        "soldiers": size["soldiers"] if enough else None,
        "trials": size["trials"] if enough else None,
        "chance_conclusive": size["chance_conclusive"],
        "reason": f"If the true value is {value}, {found}.",
    }


SIZING = Analysis("test_sizing", "How large a test would settle it?", (TEST_SIZES, TEST_SIZE_NEEDS), size_test)
