"""From the counts of each class of failure to the mean times between them and their bounds."""

from manprint.report.forms.sheets import Column, Content, Formula, Sheet
from manprint.report.results import Results, grouped
from manprint.vocabulary import COUNTED_CLASSES

_CLASSES = COUNTED_CLASSES["mtbf"]


def reliability_sheets(results: Results) -> list[Sheet]:
    """None for a study with no log."""
    sheet = Sheet(
        "Reliability",
        "Mean times between failures",
        "Mean = exposure / failures, with exact chi-square limits. The lower limit also counts the doubtful incidents: "
        "those not scored, or of a system with no exposure in this unit.",
        [
            *(Column(name, name.capitalize()) for name in ("phase", "causes", "unit", "measure")),
            *(Column(name, name, "count") for name in _CLASSES),
            *(Column(name, name.capitalize(), "count") for name in ("failures", "doubtful")),
            Column("exposure", "Exposure", "amount"),
            Column("confidence", "Two-sided confidence", "chance"),
            Column("value", "Mean", "amount"),
            Column("ci_low", "Lower limit", "amount"),
            Column("ci_high", "Upper limit", "amount"),
        ],
    )
    by_failure = results.settings.get("reliability", {}).get("stopped_by") == "failure"
    for rows in grouped(results.rows("reliability"), "phase", "causes", "unit").values():
        first, graver = sheet.next_line, 0
        for at, row in enumerate(rows):
            cell = {each.name: sheet.local(each.name, sheet.next_line) for each in sheet.columns}
            cells: dict[str, Content] = {"measure": row.measure.upper(), "confidence": results.run.confidence}
            # Each figure is typed once, and the lines below take it from there.
            typed_in = {name: first + place for place, name in enumerate(_CLASSES[:at])}
            typed_in |= {"exposure": first, "confidence": first} if at else {}
            for name, line in typed_in.items():
                cells[name] = Formula(sheet.local(name, line), sheet.value(name, line))
            cells[_CLASSES[at]], graver = row.failures - graver, row.failures
            cells["failures"] = Formula(f"SUM({cell['SA']}:{cell['NEFF']})", row.failures)
            events = "MAX({failures}+{doubtful},1)" if by_failure else "({failures}+{doubtful}+1)"
            formulas = {
                "value": "{exposure}/{failures}",
                "ci_low": f"2*{{exposure}}/CHIINV((1-{{confidence}})/2,2*{events})",
                "ci_high": "2*{exposure}/CHIINV((1+{confidence})/2,2*{failures})",
            }
            for name, text in formulas.items():
                if (value := getattr(row, name)) is not None:
                    cells[name] = Formula(text.format(**cell), value)
            sheet.add(vars(row) | cells)
    return [sheet] if sheet.lines else []
