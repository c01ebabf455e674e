"""Exact probabilities of the 43 Aralia fault trees, beside SCRAM (Debian's package `scram`).

    MANPRINT_OUTSIDE_DATA=/folder/that/holds/aralia python -m benchmarks.fault_trees [TREE...]

Both programs are timed in CPU seconds from the XML file to the probability. SCRAM cannot skip its cut sets, so it is
limited to those of one event, which leaves the probability exact and is its quickest way to it.
"""

import csv
import gc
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
from typing import NamedTuple, TypeVar
from xml.etree import ElementTree

from manprint.models.loading.files import read_model
from manprint.models.replication.draws import Draws
from manprint.models.solving import solve_case
from manprint.models.states.engine.building import build
from manprint.models.states.planning.modules import plan_of
from manprint.models.states.planning.quantities import Quantifier

REPEATS = 3
LONG_SECONDS = 1
NOTICEABLE_SECONDS = 0.1
SCRAM_SECONDS, SCRAM_BYTES = 150, 3_800_000_000
SMALLEST_TREE = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.1"/></define-basic-event>
</define-fault-tree></opsa-mef>"""
Answer = TypeVar("Answer")


class Times(NamedTuple):
    ours: float
    scram: float
    everything: float


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(work: Callable[[], Answer], repeats: int = REPEATS) -> tuple[float, Answer]:
    """The best of a few runs, or the one run of something long."""
    times: list[float] = []
    while not times or (len(times) < repeats and times[0] < LONG_SECONDS):
        start = cpu_seconds()
        answer = work()
        times.append(cpu_seconds() - start)
    return min(times), answer


def ours(tree: Path) -> str:
    model = read_model(tree).cases[0].description
    (top,) = model.logic.top_events.values()
    diagram = build(plan_of(top.function), model.node_limit).diagram
    return f"{diagram.at_root(Quantifier(model, Draws()).of(diagram.events).probability)[0]:.5E}"


def everything(tree: Path) -> dict[str, float]:
    model = read_model(tree)
    return {result.measure: result.value for result in solve_case(model, model.cases[0]).results}


def scram(tree: Path) -> str | None:
    """None if it refuses the tree or runs into a limit."""
    limits = ["prlimit", f"--cpu={SCRAM_SECONDS}", f"--as={SCRAM_BYTES}", "--core=0"]
    command = [*limits, "scram", "--bdd", "--probability", "true", "--limit-order", "1", str(tree)]
    run = subprocess.run(command, check=False, capture_output=True, text=True)
    if run.returncode:
        return None
    return f"{float(ElementTree.fromstring(run.stdout).find('results/sum-of-products').get('probability')):.5E}"


def start_up_times() -> tuple[float, float]:
    """Each command line on a tree of two events."""
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder, "smallest.xml")
        tree.write_text(SMALLEST_TREE)
        command = [Path(sys.executable).with_name("manprint"), "solve", tree]
        everything(tree)
        own = timed(partial(subprocess.run, command, check=True, capture_output=True))[0]
        return own, timed(partial(scram, tree), 5)[0]


def compared(tree: Path, their_start: float) -> Times | None:
    """Prints the tree's line. None unless both programs solve it."""
    with tree.with_name("expected.csv").open() as file:
        expected = next(row for row in csv.DictReader(file) if row["tree"] == tree.stem)
    whole, results = timed(partial(everything, tree), 1)
    theirs, their_answer = timed(partial(scram, tree))
    theirs = max(theirs - their_start, 0)
    their_cell = f"{theirs:.2f}" if their_answer else "no answer"
    if "probability_lower" in results:
        bounds = f"{results['probability_lower']:.5E} to {results['probability_upper']:.5E}"
        print(f"| {tree.stem} | {bounds} | | {their_cell} | {whole:.2f} |", flush=True)
        return None
    own, answer = timed(partial(ours, tree))
    found, wanted = (
        (answer, f"{results['minimal_cut_sets']:.0f}"),
        (expected["probability"], expected["minimal_cut_sets"]),
    )
    if found != wanted or their_answer not in (answer, None):
        sys.exit(f"{tree.stem}: we give {found}, SCRAM gives {their_answer}, and {wanted} is expected")
    print(f"| {tree.stem} | {answer} | {own:.2f} | {their_cell} | {whole:.2f} |", flush=True)
    return Times(own, theirs, whole) if their_answer else None


def main() -> None:
    trees = Path(os.environ.get("MANPRINT_OUTSIDE_DATA", ""), "aralia").rglob("*.xml")
    chosen = sorted((tree for tree in trees if tree.stem in (sys.argv[1:] or [tree.stem])), key=lambda tree: tree.stem)
    if not chosen or not shutil.which("scram"):
        sys.exit("This needs `scram` on the path, and MANPRINT_OUTSIDE_DATA to name the folder that holds aralia/.")
    our_start, their_start = start_up_times()
    gc.freeze()  # Going through the imported libraries' objects belongs to start-up.
    print("| Tree | Probability | Ours, s | SCRAM, s | Ours with cut sets, paths and importance, s |")
    print("|---|---|---|---|---|")
    both = [times for tree in chosen if (times := compared(tree, their_start))]
    totals = " | ".join(f"**{sum(column):.2f}**" for column in zip(*both, strict=True))
    print(f"| **Total of the {len(both)} that both solve** | | {totals} |")
    print(f"| Start-up, left out above | | {our_start:.2f} | {their_start:.2f} | |\n")
    for least in (-1, NOTICEABLE_SECONDS):
        wins = [each.ours < each.scram for each in both if each.scram > least]
        which = f"that take SCRAM over {least} s" if least > 0 else "that both solve"
        print(f"Of the {len(wins)} {which}, we are faster on {sum(wins)} and SCRAM on {wins.count(False)}.")


if __name__ == "__main__":
    main()
