"""Events a second on one core for the crew model, from a loaded file to finished tables."""

import time
from typing import Any

import simpy

from manprint.configuration.yaml_files import Document
from manprint.models.loading.files import Model, load_model, read_model
from manprint.models.replication.execution import Execution
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS

TRADES = 10
EVENTS_A_DAY = 200
MEAN_HOURS = 0.5


def large_crew(*, timed: bool) -> Model:
    """The original's limits: 20 people in 10 specialties, 200 events a day, 30 days."""
    events: list[dict[str, Any]] = [
        {
            "name": f"event {at}",
            "needs": f"trade {at % TRADES}",
            "start": at / 10 if timed else 0,
            "duration": {"distribution": "normal", "mean": MEAN_HOURS, "sd": 0.1},
            "on_failure": "touch up",
        }
        for at in range(EVENTS_A_DAY)
    ]
    members = [{"name": f"trade {at}", "count": 2} for at in range(TRADES)]
    content = {"kind": "crew", "days": 30, "replications": 500, "members": members, "events": events}
    return load_model(Document("large crew", content), "large crew")


def events_a_second(model: Model) -> float:
    solve_model(model.with_cases({"warm-up": {"replications": 2}}), Execution(1))
    began = time.process_time()
    tables = solve_model(model, Execution(1))
    seconds = time.process_time() - began
    return tables["crew_classes"]["events"].sum() * model.cases[0].description.replications / seconds


def simpy_events_a_second(days: int = 300) -> float:
    """The timed schedule as bare queues, with no fatigue, stress, adequacy or results: a floor for a SimPy model."""
    environment = simpy.Environment()
    trades = [simpy.Resource(environment, 2) for _ in range(TRADES)]

    def work(trade: simpy.Resource) -> Any:
        with trade.request() as request:
            yield request
            yield environment.timeout(MEAN_HOURS)

    def schedule() -> Any:
        for at in range(days * EVENTS_A_DAY):
            environment.process(work(trades[at % TRADES]))
            yield environment.timeout(0.1)

    environment.process(schedule())
    began = time.process_time()
    environment.run()
    return days * EVENTS_A_DAY / (time.process_time() - began)


def main() -> None:
    patrol = read_model(EXAMPLE_MODELS / "patrol-crew.yaml")
    models = {
        "`patrol-crew` set 2, 5 days": patrol.with_cases({"set 2": {"sea_state": 9, "days": 5, "replications": 8000}}),
        "20 people, 200 timed events a day, 30 days": large_crew(timed=True),
        "The same with all 200 waiting from midnight": large_crew(timed=False),
    }
    peer = simpy_events_a_second()
    print("| Model | Events per CPU second | Times SimPy's bare queues |\n|---|---|---|")
    print(f"| SimPy, queues only | {peer:,.0f} | 1 |")
    for name, model in models.items():
        rate = events_a_second(model)
        print(f"| {name} | {rate:,.0f} | {rate / peer:.0f} |", flush=True)


if __name__ == "__main__":
    main()
