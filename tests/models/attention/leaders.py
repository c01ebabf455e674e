"""Small attention models."""

from tests.helpers import one_row, solved


def once(name, at, salience=5, **settings):
    return {"name": name, "arrival": at, "once": True, "salience": salience} | settings


def stream(name, mean, **settings):
    return {"name": name, "arrival": {"distribution": "exponential", "mean": mean}} | settings


def answer(cue, duration, **settings):
    return {"name": f"answer {cue}", "cues": cue, "duration": duration} | settings


def leader(cues, contexts, **settings):
    return {"kind": "attention", "replications": 2, "confusion": 0, "cues": cues, "contexts": contexts} | settings


def run(cues, contexts, **settings):
    return solved(leader(cues, contexts, **settings), threads=1)


def actions(tables, *columns):
    timeline = tables["attention_timeline"].round(6)
    return list(timeline[list(columns or ("context", "start_hour"))].itertuples(index=False, name=None))


def result(tables, measure, entity="leader", case="base"):
    return one_row(tables["model_results"], entity=entity, measure=measure, case_name=case)
