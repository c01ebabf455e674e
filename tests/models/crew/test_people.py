"""The formulas as the simulation applies them: pace, stress, aspiration, sleep, illness, the sea and learning."""

import numpy as np
import pytest
from scipy import stats

from tests.models.crew.crews import adequacy, agrees, result, run, spells

# Fatigue stays at 1 and work does not tire, so capability is 0.9 of the trait.
SPENT = {"hours_awake": 100, "capability": 1}
SLEEPLESS = {"most_sleep": 0, "work_factor": 1}
SLOWNESS = 1.1


def lengths(tables):
    return [end - start for start, end in spells(tables, "start_hour", "end_hour")]


def warm_up(failures):
    """Six unpaced events that leave a record of successes."""
    return [
        {"name": "easy", "duration": 0.1, "times": 6 - failures},
        {"name": "hard", "duration": 0.1, "times": failures, "competence": 0},
    ]


def test_pace_and_capability_stretch_paced_work_only():
    events = [{"name": "paced", "duration": 2, "paced": True}, {"name": "fixed", "duration": 2}]
    tables = run(traits=SPENT | {"pace": 1.25}, rules=SLEEPLESS, events=events)
    assert lengths(tables) == pytest.approx([2 * 1.25 * SLOWNESS, 2])


def test_a_pace_that_acts_on_nothing_is_pointed_out():
    notes = run(traits={"pace": 1.25}, events=[{"name": "e", "duration": 2}])["model_notes"]["message"]
    assert any("Pace has no effect" in note for note in notes)


def test_mild_stress_speeds_work_up():
    event = {"name": "e", "duration": 3.5, "paced": True, "deadline": 2}
    tables = run(traits=SPENT, rules=SLEEPLESS, events=[event])
    assert lengths(tables) == pytest.approx([3.5 * 0.46405 * SLOWNESS])
    assert result(tables, "performance_adequacy").value == pytest.approx(adequacy(0.9, 0.95, 0.9))


def test_overexertion_and_the_work_already_done_lower_capability():
    event = {"name": "e", "duration": 2, "energy": 550}
    tables = run(traits=SPENT, rules={"most_sleep": 0}, events=[event])
    capability = 0.9 * 0.75 * (1 - 0.05 * (550 / 2700) ** 2)
    assert result(tables, "performance_adequacy").value == pytest.approx(adequacy(0.9, capability=capability))


def test_a_poor_record_makes_people_strive():
    event = {"name": "e", "duration": 1, "paced": True, "start": 5}
    tables = run(traits=SPENT, rules=SLEEPLESS, events=[*warm_up(3), event])
    assert lengths(tables)[-1] == pytest.approx(SLOWNESS * (1 - 0.4 * 0.3))


def test_a_good_record_raises_aspiration():
    event = {"name": "e", "duration": 1, "paced": True, "start": 5}
    tables = run(events=[*warm_up(0), event], replications=2000)
    error = 0.02 / np.sqrt(12 * 2000)
    assert tables["crew_members"]["aspiration"].item() == pytest.approx(0.8 + 0.1 * 0.2 / 2, abs=4 * error)


@pytest.mark.parametrize(("fall", "aspiration"), [(1, 0.5), (0, 0.8)])
def test_a_poor_record_under_severe_stress_lowers_aspiration(fall, aspiration):
    event = {"name": "e", "duration": 3, "paced": True, "start": 5, "deadline": 6}
    tables = run(rules={"aspiration_fall": fall}, events=[*warm_up(3), event])
    assert tables["crew_members"]["aspiration"].item() == pytest.approx(aspiration)


def test_a_fall_in_aspiration_is_pointed_out():
    event = {"name": "e", "duration": 3, "paced": True, "start": 5, "deadline": 6, "days": 2}
    notes = run(days=2, events=[*warm_up(3), event])["model_notes"]["message"]
    assert any("judged by a lower standard" in note for note in notes)


def test_a_good_record_takes_a_tenth_off_severe_stress():
    event = {"name": "e", "duration": 3, "paced": True, "start": 5, "deadline": 6}
    assert spells(run(events=[*warm_up(0), event]), "stress")[-1] == (2.7,)


def test_a_touch_up_takes_half_the_time_and_gains_competence():
    tables = run(traits={"competence": 0.4}, events=[{"name": "e", "duration": 2, "on_failure": "touch up"}])
    assert spells(tables, "end_hour", "outcome") == [(2, "failed"), (3, "succeeded")]
    assert (result(tables, "event_success").value, result(tables, "first_attempt_success").value) == (1, 0)


def test_overrunning_a_target_lowers_adequacy_in_proportion():
    tables = run(events=[{"name": "e", "duration": 2, "target": 1.5}])
    assert result(tables, "performance_adequacy").value == pytest.approx(0.75 * adequacy(0.9))


def test_fatigue_follows_the_curve_and_sleep_relieves_it():
    tables = run(rules={"most_sleep": 4}, events=[{"name": "e", "duration": 12}], replications=1000)
    assert agrees(result(tables, "fatigue"), 93 / 220)
    # With no noise left to chance: more than nine hours of sleep leave no fatigue at all.
    tables = run(traits={"hours_awake": 30}, rules={"most_sleep": 10}, events=[{"name": "e", "duration": 1}])
    assert spells(tables, "fatigue", activity="sleep") == [(0,)]


def test_a_break_shorter_than_a_catnap_brings_no_sleep():
    events = [{"name": "e", "duration": 1, "start": start} | {"name": f"at {start}"} for start in (0, 1.9, 5)]
    tables = run(traits={"hours_awake": 30}, events=events)
    assert spells(tables, "start_hour", "end_hour", activity="sleep")[0] == (3.4, 5)


def test_seasickness_has_its_chance_and_its_cost():
    tables = run(sea_state={0: 0.5, 8: 0.5}, events=[{"name": "e", "duration": 1}], replications=4000)
    sick = 0.5 * 0.444
    assert agrees(result(tables, "performance_adequacy"), sick * adequacy(0.9 * 0.556) + (1 - sick) * adequacy(0.9))


def test_illness_has_its_chance_its_severity_and_its_length():
    illness = {"chance_per_day": 0.1, "mean_days": 2}
    tables = run([{"name": "a", "count": 20}], illness=illness, days=2, events=warm_up(0), replications=1000)
    second_day = 0.1 + 0.9 * 0.1 * stats.poisson.sf(1, 2)
    error = 0.06 / np.sqrt(20_000)
    assert tables["crew_days"]["health_index"].tolist() == pytest.approx(
        [1 - 0.1 * 0.15, 1 - second_day * 0.15], abs=4 * error
    )


def test_grades_give_their_starting_competence():
    traits = {"competence": {"fully_qualified": 0.2, "minimally_qualified": 0.3, "not_qualified": 0.5}}
    tables = run([{"name": "a", "count": 20}], traits, rules={"learning_rate": 0}, events=warm_up(0), replications=1000)
    error = 0.14 / np.sqrt(20_000)
    assert tables["crew_days"]["competence"].item() == pytest.approx(0.19 + 0.225 + 0.3, abs=4 * error)
