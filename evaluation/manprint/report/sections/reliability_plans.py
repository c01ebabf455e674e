"""How long a test of reliability must be, and each plan's operating characteristic."""

from collections.abc import Iterator

from manprint.report.blocks import Block, Cell, Chart, Detailed, Numeric, Panel, Table
from manprint.report.charts import Line, Plot
from manprint.report.palette import PENS, KeyEntry
from manprint.report.results import Results, Row, having
from manprint.report.wording import counted, number, percent, quoted, roughly, stated

_MOST_CURVES = 4


def reliability_plans(results: Results) -> Iterator[Block]:
    """Those that the study asks for, and those of requirements that this test leaves unsettled."""
    settled = {row.name for row in results.rows("requirements") if row.verdict != "inconclusive"}
    plans = [plan for plan in results.rows("test_plans") if plan.name not in settled or plan.basis == "as tested"]
    if not plans:
        return
    if any(plan.basis != "as tested" for plan in plans):
        yield _table(plans, plan_for(results, plans[0].name))
    yield _curves(results, having(plans, threshold=plans[0].threshold)[:_MOST_CURVES])


def plan_for(results: Results, name: str) -> str:
    """The first plan of this name for a new test, in a sentence."""
    for plan in (each for each in results.rows("test_plans", name=name) if each.basis != "as tested"):
        length = f"{number(plan.exposure)} {_unit(results, name)}"
        told = f"A new test of {length} would be passed with up to {counted(plan.allowed_failures, 'failure')}"
        if plan.producers_risk is None:
            return f"{told}."
        chance = percent(1 - plan.producers_risk)
        return f"{told}. If the true mean is {stated(plan.goal)}, the chance of passing is {chance}."
    return ""


def _unit(results: Results, name: str) -> str:
    """A plan is in the unit of its threshold, which is known only for a requirement on a log."""
    required = next((each for each in results.settings["requirements"] if each["name"] == name), None)
    main = results.first("reliability", is_main=True)
    return (required and (required["unit"] or (main and main.unit))) or "units of use"


def _table(plans: list[Row], answer: str) -> Table:
    rows: list[list[Cell]] = [
        [
            Detailed(plan.name, plan.basis),
            *(stated(plan.threshold), stated(plan.goal), number(plan.exposure), number(plan.allowed_failures)),
            *(percent(plan.consumers_risk), percent(plan.producers_risk)),
        ]
        for plan in plans
    ]
    headings = ["Threshold", "Goal", "Length of test", "Failures allowed", "Consumer's risk", "Producer's risk"]
    return Table(
        "How long must a test of reliability be?",
        ["Plan", *map(Numeric, headings)],
        rows,
        answer=answer,
        note="A system passes with no more than the failures allowed. The consumer's risk is the chance of passing one "
        "that is only at the threshold. The producer's risk is the chance of failing one that is as good as the goal.",
        source="test_plans",
        most=10,
    )


def _curves(results: Results, plans: list[Row]) -> Chart:
    curves = [
        results.rows("operating_characteristics", name=each.name, basis=each.basis, goal=each.goal) for each in plans
    ]
    # The shortest tests have tails that would squeeze the rest against the axis.
    reach = max(4 * plans[0].threshold, *(1.3 * (plan.goal or 0) for plan in plans))
    lines = [
        Line.through(
            [row for row in rows if row.true_mean <= reach], "true_mean", "p_accept", None, pen=pen, label=_label(plan)
        )
        for plan, rows, pen in zip(plans, curves, PENS, strict=False)
    ]
    likely = next(row.true_mean for row in curves[0] if row.p_accept > 0.8 - 1e-9)
    which = "this test" if plans[0].basis == "as tested" else f"the first plan for {quoted(plans[0].name)}"
    told = f"To pass {which} four times in five, a system needs a true mean between failures of {roughly(likely)}"
    told += f", against a threshold of {stated(plans[0].threshold)}."
    plot = Plot("True mean between failures", "Chance of passing", lines, uprights=[plans[0].threshold], y_range=(0, 1))
    key = [*(line.key for line in lines), KeyEntry("Threshold", "level")]
    return Chart("How good must a system be to pass?", [Panel(plot.svg(1, 1.8), told)], key, answer=told)


def _label(plan: Row) -> str:
    label = f"{counted(plan.allowed_failures, 'failure')} allowed in {number(plan.exposure)}"
    return f"As tested: {label}" if plan.basis == "as tested" else label
