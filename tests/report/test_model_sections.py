"""Sections that do sums of their own on a model's tables."""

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
