"""A fleet on a Dask cluster of one and two workers, against this machine's own threads. Needs two idle cores."""

import time
from dataclasses import replace

from distributed import LocalCluster

from manprint.configuration.yaml_files import read_yaml
from manprint.models.loading.files import Model, load_model
from manprint.models.replication.cluster import execution_on
from manprint.models.replication.execution import Execution
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS
from manprint.tables import Tables

REPLICATIONS = 4000


def company(replications: int) -> Model:
    document = read_yaml(EXAMPLE_MODELS / "company.yaml")
    content = document.content | {"replications": replications, "cases": None}
    return load_model(replace(document, content=content), "company", folder=EXAMPLE_MODELS)


def timed(execution: Execution) -> tuple[float, Tables]:
    solve_model(company(REPLICATIONS // 10), execution)  # every worker imports, and loads the compiled code
    model, start = company(REPLICATIONS), time.perf_counter()
    tables = solve_model(model, execution)
    return time.perf_counter() - start, tables


def main() -> None:
    results = {"This machine, 1 thread": timed(Execution(1)), "This machine, 2 threads": timed(Execution(2))}
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    for workers, label in ((1, "Dask, 1 worker"), (2, "Dask, 2 workers")):
        with (
            LocalCluster(n_workers=workers, threads_per_worker=1, **loopback) as cluster,
            execution_on(cluster.scheduler_address) as execution,
        ):
            results[label] = timed(execution)
    baseline, expected = next(iter(results.values()))
    print(f"| {REPLICATIONS:,} replications of `company` | Seconds | Speed against 1 thread | Identical tables |")
    print("|---|---:|---:|---|")
    for label, (seconds, tables) in results.items():
        identical = all(frame.equals(expected[name]) for name, frame in tables.items())
        print(f"| {label} | {seconds:.1f} | {baseline / seconds:.2f} | {'yes' if identical else 'NO'} |")


if __name__ == "__main__":
    main()
