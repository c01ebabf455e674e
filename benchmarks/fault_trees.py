"""Exact probabilities of the Aralia fault trees, beside SCRAM (Debian's package `scram`).

    MANPRINT_OUTSIDE_DATA=/folder/that/holds/aralia python benchmarks/fault_trees.py

Both programs are timed in CPU seconds from the XML file to the probability. SCRAM cannot skip its cut sets, so it is
limited to those of one event, which leaves the probability exact and is its quickest way to it.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from manprint.models.loading.files import read_model
from manprint.models.replication.draws import Draws
from manprint.models.solving import solve_model
from manprint.models.states.engine.building import build
from manprint.models.states.planning.modules import plan_of
from manprint.models.states.planning.quantities import Quantifier

REPEATS = 2
SMALLEST_TREE = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.1"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(work: Callable[[], object], repeats: int = REPEATS) -> tuple[float, object]:
    times = []
    for _ in range(repeats):
        start = cpu_seconds()
        answer = work()
        times.append(cpu_seconds() - start)
    return min(times), answer


def ours(tree: Path) -> str:
    model = read_model(tree).cases[0].description
    (top,) = model.logic.top_events.values()
    diagram = build(plan_of(top.function), model.node_limit).diagram
    return f"{diagram.at_root(Quantifier(model, Draws()).of(diagram.events).probability)[0]:.6g}"


def everything(tree: Path) -> None:
    solve_model(read_model(tree))


def scram(tree: Path) -> str:
    command = ["scram", "--bdd", "--probability", "true", "--limit-order", "1", str(tree)]
    report = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return f"{float(ElementTree.fromstring(report).find('results/sum-of-products').get('probability')):.6g}"


def start_up_times() -> tuple[float, float]:
    """Each command line on a tree of two events."""
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder, "smallest.xml")
        tree.write_text(SMALLEST_TREE)
        command = [Path(sys.executable).with_name("manprint"), "solve", tree]
        ours(tree)
        return timed(partial(subprocess.run, command, check=True, capture_output=True))[0], timed(
            partial(scram, tree), 5
        )[0]


def main() -> None:
    trees = sorted(Path(os.environ.get("MANPRINT_OUTSIDE_DATA", ""), "aralia").glob("*.xml"))
    if not trees or not shutil.which("scram"):
        sys.exit("This needs `scram` on the path, and MANPRINT_OUTSIDE_DATA to name the folder that holds aralia/.")
    our_start, their_start = start_up_times()
    print("| Tree | Probability | Ours, s | SCRAM, s | Ours with cut sets, paths and importance, s |")
    print("|---|---|---|---|---|")
    times = []
    for tree in trees:
        (own, answer), (theirs, expected) = timed(partial(ours, tree)), timed(partial(scram, tree))
        if answer != expected:
            sys.exit(f"{tree.stem}: we give {answer} and SCRAM gives {expected}")
        times.append((own, max(theirs - their_start, 0), timed(partial(everything, tree), 1)[0]))
        print(f"| {tree.stem} | {answer} | " + " | ".join(f"{each:.2f}" for each in times[-1]) + " |", flush=True)
    totals = [sum(column) for column in zip(*times, strict=True)]
    print("| **Total** | | " + " | ".join(f"**{each:.2f}**" for each in totals) + " |")
    print(f"| Start-up, left out above | | {our_start:.2f} | {their_start:.2f} | |")
    print(f"\nThe exact probabilities take {totals[0] / totals[1]:.2f} of SCRAM's time.")


if __name__ == "__main__":
    main()
