"""Speed of the mission model on one core, in CPU time, beside the same model in SimPy and SciPy's quadrature."""

import math
import random
import time
from collections.abc import Callable, Generator
from typing import Any

import simpy
from scipy import integrate

from manprint.models.loading.files import read_model
from manprint.models.replication.execution import Execution
from manprint.models.solving import solve_case
from manprint.shipped import EXAMPLE_MODELS

MISSIONS, SIMPY_MISSIONS = 10_000_000, 30_000
OPERATOR = "machines.0.operator"
HUNDREDS_OF_TASKS = {
    "arrival_rate": 50,
    "time_limit": 1e-4,
    OPERATOR: {"task_time": {"distribution": "exponential", "mean": 1e-5}},
}


def best_of(repeats: int, work: Callable[[], Any]) -> tuple[float, Any]:
    """The shortest CPU time, which leaves out compilation, and the outcome."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        outcome = work()
        times.append(time.process_time() - start)
    return min(times), outcome


def solver(example: str, changes: dict[str, Any]) -> Callable[[], dict[str, float]]:
    model = read_model(EXAMPLE_MODELS / f"mission-{example}.yaml")
    case = model.case("benchmark", changes)
    return lambda: {result.measure: result.value for result in solve_case(model, case, Execution(1)).results}


class SimPyMission:
    """The first example, for its SE1 alone."""

    def __init__(self, numbers: random.Random) -> None:
        self.numbers, self.clock = numbers, simpy.Environment()
        self.up = self.succeeded = True
        self.busy_until = 0.0
        self.clock.process(self.hardware())
        self.clock.process(self.tasks())
        self.clock.run(until=10)

    def hardware(self) -> Generator[simpy.Event, None, None]:
        while True:
            yield self.clock.timeout(self.numbers.expovariate(0.05 if self.up else 1))
            self.up = not self.up
            self.succeeded &= self.clock.now >= self.busy_until

    def tasks(self) -> Generator[simpy.Event, None, None]:
        while self.succeeded:
            yield self.clock.timeout(self.numbers.expovariate(0.05))
            now, taken = self.clock.now, self.numbers.expovariate(25)
            ready = self.up and now >= self.busy_until
            self.succeeded &= ready and self.numbers.random() < math.exp(-0.03 * now) and taken <= min(0.1, 10 - now)
            self.busy_until = now + taken


def se1_in_simpy() -> float:
    numbers = random.Random(1989)
    return sum(SimPyMission(numbers).succeeded for _ in range(SIMPY_MISSIONS)) / SIMPY_MISSIONS


def q2_by_quadrature() -> float:
    """The thesis's fourfold integral for two tasks in the first example."""

    def task(free: float, arrival: float, taken: float) -> float:
        available = (1 + 0.05 * math.exp(-1.05 * (arrival - free))) / 1.05
        return available * math.exp(-0.03 * arrival) * 25 * math.exp(-25.05 * taken)

    def both(second: float, first: float, second_taken: float, first_taken: float) -> float:
        return task(0, first, first_taken) * task(first + first_taken, second, second_taken)

    ranges = [lambda first, c2, c1: (first + c1, 10 - c2), lambda c2, c1: (0, 10 - c1 - c2), (0, 0.1), (0, 0.1)]
    return 2 / 10**2 * integrate.nquad(both, ranges)[0]


def main() -> None:
    exact = {"method": "exact"}
    solved = {
        "Example 1": best_of(10, solver("one-component", exact)),
        "Example 2": best_of(10, solver("two-components", exact)),
        "500 tasks, limit 1e-5 of the mission": best_of(10, solver("one-component", exact | HUNDREDS_OF_TASKS)),
    }
    quadrature, q2 = best_of(3, q2_by_quadrature)
    ours, played = best_of(4, solver("one-component", {"method": "simulation", "replications": MISSIONS}))
    theirs, se1 = best_of(3, se1_in_simpy)
    our_rate, their_rate = MISSIONS / ours, SIMPY_MISSIONS / theirs

    print("| Work | Method | Speed | Against the peer | Answer |\n|---|---|---|---|---|")
    print(f"| Example 1, q2 alone | SciPy `nquad` | {1000 * quadrature:.0f} ms | | q2 {q2:.8f} |")
    for name, (seconds, found) in solved.items():
        ratio = f"{quadrature / seconds:.0f} times" if name == "Example 1" else ""
        answer = f"q2 {found['q2']:.8f}, SE1 {found['se1']:.6f}, error {found['numerical_error']:.0e}"
        print(f"| {name} | `exact` | {1000 * seconds:.1f} ms | {ratio} | {answer} |")
    print(f"| Example 1, SE1 alone | SimPy | {their_rate:,.0f} missions/s | | SE1 {se1:.3f} |")
    print(
        f"| Example 1 | `simulation` | {our_rate / 1e6:.1f} million missions/s | {our_rate / their_rate:.0f} times "
        f"| SE1 {played['se1']:.4f} |"
    )


if __name__ == "__main__":
    main()
