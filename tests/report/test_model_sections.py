"""Sections that do sums of their own on a model's tables."""

import pytest

from manprint.tables import CATALOGUE
from tests.report.pages import page_of
from tests.report.studies import settings


def section(tmp_path, kind, results, **details):
    cases = {row.get("case_name", "base") for row in results}
    rows = {
        "models": [{"kind": kind, "status": "solved", "cases": len(cases)}],
        "model_results": [{"case_name": "base", "method": "simulation"} | row for row in results],
    } | {name: [{"case_name": "base"} | row for row in table] for name, table in details.items()}
    tables = {name: CATALOGUE[name].frame(row | {"model": kind} for row in table) for name, table in rows.items()}
    return page_of(tmp_path, settings(), tables).sections[f"{kind.capitalize()} model"]


def test_requests_are_pooled_by_how_many_there_are(tmp_path):
    none = {"delayed": 0, "wrong": 0, "forgotten": 0, "unfinished": 0}
    requests = [
        none | {"request": "fuel", "requests": 3, "prompt": 1, "delay": 0.1},
        none | {"request": "water", "requests": 1, "prompt": 0, "delayed": 0.6, "forgotten": 0.4, "delay": 0.7},
        none | {"case_name": "asleep", "request": "fuel", "requests": 2, "prompt": 0, "forgotten": 1},
    ]
    results = [{"case_name": case, "entity": "sergeant", "measure": "delay", "value": 1} for case in ("base", "asleep")]
    words = section(tmp_path, "attention", results, attention_requests=requests)
    # 3 requests take 6 minutes each and 0.6 take 42, which is 12 on average.
    assert "base 75% 0% 10% 12 min" in " ".join(word for word in words.split() if word not in "PDWFU")
    assert "0% 0% 100% –" in words


def test_the_crews_busiest_day_is_drawn(tmp_path):
    spells = [
        {"member": "cook", "day": day, "start_hour": start, "end_hour": end, "activity": activity, "kind": "scheduled"}
        for day, hours in ((1, 4), (2, 11), (3, 6))
        for start, end, activity in ((0, hours, "work"), (hours, 17, "idle"), (17, 24, "sleep"))
    ]
    results = [{"entity": "crew", "measure": "event_success", "value": 0.5}]
    words = section(
        tmp_path, "crew", results, crew_timeline=spells, crew_members=[{"member": "cook", "specialty": "cook"}]
    )
    assert "11.0 7.0" in words
    assert "Day 2, the busiest" in words


def test_a_projection_does_not_pass_off_a_missing_score_as_no_effect(tmp_path):
    values = {"as tested": 0.46, "ST=120": 0.6, "EL=120": 0.46}
    results = [{"case_name": case, "entity": "day", "measure": "e", "value": value} for case, value in values.items()]
    assert "as tested 0.46 ST=120 0.60 EL=120 not moved" in section(tmp_path, "projection", results)


@pytest.mark.parametrize(("highest", "told"), [(0.87, "0.85 and ends"), (0.83, "0.85, dips to 0.80 after 10 hours,")])
def test_a_dip_in_readiness_must_be_more_than_noise(highest, told, tmp_path):
    timeline = [
        {"entity": "force", "scope": "force", "time": time, "availability": share, "ci_low": 0.7, "ci_high": high}
        for time, share, high in ((0, 0.85, 0.9), (10, 0.8, highest), (20, 0.86, 0.9))
    ]
    results = [{"entity": "force", "measure": "availability", "value": 0.84}]
    assert f"starts at {told}" in section(tmp_path, "fleet", results, fleet_timeline=timeline)


def test_an_approximation_that_was_asked_for_stands_beside_the_exact_result(tmp_path):
    values = {"exact": 0.792, "whole_limit": 0.781, "simulation": 0.55}
    results = [{"entity": "system", "measure": "se1", "method": name, "value": value} for name, value in values.items()]
    words = section(tmp_path, "mission", results)
    assert "base exact 0.792 base “whole limit” approximation 0.781" in words
    assert "0.55" not in words


def test_the_crews_day_shows_work_that_nobody_attempted(tmp_path):
    spells = [
        {"member": "cook", "day": 1, "start_hour": 0, "end_hour": 24, "activity": "idle"},
        {"day": 1, "start_hour": 6, "end_hour": 6, "activity": "ignored", "outcome": "equipment_down"},
    ]
    results = [{"entity": "crew", "measure": "event_success", "value": 0.5}]
    members = [{"member": "cook", "specialty": "cook"}]
    assert "Due, but not attempted" in section(tmp_path, "crew", results, crew_timeline=spells, crew_members=members)


def test_cases_that_round_alike_are_not_ranked(tmp_path):
    values = {"few": 0.7, "some": 0.891, "many": 0.893}
    results = [
        {"case_name": case, "entity": "crew", "measure": "event_success", "value": values[case]} for case in values
    ]
    assert "from 0.70 for “few”, to 0.89 for “some” and “many”." in section(tmp_path, "crew", results)


def test_the_crews_peaks_name_their_events(tmp_path):
    days = [
        {"day": day, "peak_stress": stress, "peak_stress_event": event, "peak_mental_load": 7, "peak_energy": 900}
        for day, stress, event in ((1, 1.5, "patrol"), (2, 3.2, "fire"))
    ]
    words = section(tmp_path, "crew", [{"entity": "crew", "measure": "event_success", "value": 0.5}], crew_days=days)
    assert "Stress peaks highest on day 2, most often at “fire”" in words


def test_measures_that_vary_by_replication_get_a_histogram(tmp_path):
    singles = {"event_success": [0.2, 0.5, None, 0.9], "human_mtbf": [1, 2, 2, 7], "sleep_hours": [8, 8, 8, 8]}
    labels = {"entity": "crew", "method": "simulation"}
    rows = [
        labels | {"measure": measure, "replication": at, "value": value}
        for measure, values in singles.items()
        for at, value in enumerate(values)
    ]
    words = section(tmp_path, "crew", [labels | {"measure": "event_success", "value": 0.5}], model_replications=rows)
    assert "Event success: crew" in words
    assert "Human MTBF: crew" in words
    assert "Sleep hours" not in words


def test_a_fleets_functions_and_man_hours_are_told(tmp_path):
    gun = {"entity": "gun", "scope": "type", "red": 0.1}
    pool = {
        "provider": "shop",
        "size": 2,
        "utilisation": 0.75,
        "man_hours": 130,
        "overtime_hours": 10,
        "duty_hours": 160,
    }
    words = section(
        tmp_path,
        "fleet",
        [{"entity": "force", "measure": "availability", "value": 0.84}],
        fleet_functions=[gun | {"function": "operability", "kept": 0.6}, gun | {"function": "firing", "kept": 0.4}],
        fleet_function_losses=[
            {"entity": "gun", "function": "firing", "cause": "breech", "probability": 0.6, "share": 1}
        ],
        fleet_providers=[pool],
    )
    assert "The hardest to keep is “firing” of “gun”, with a chance of 0.40." in words
    assert "90% breech (100%)" in words
    assert "“shop” is at work for 75% of its duty hours." in words
