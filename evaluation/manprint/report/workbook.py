"""worksheets.xlsx: the handbook's forms E to N, with live formulas from each soldier's figures up to E and A_M."""

from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

from manprint.report.forms import availability, maintainers, operators
from manprint.report.forms.sheets import HEADING_ROW, Column, Content, Form, Formula, Sheet, Style
from manprint.report.palette import INK, MUTED, NAVY, RULE
from manprint.report.results import Results, Row, open_results
from manprint.report.wording import shortened

_NUMBER_FORMATS: dict[Style, str] = {"text": "@", "count": "#,##0", "chance": "0.000", "amount": "#,##0.00"}
_INPUT_COLOUR = "#0000ff"  # the spreadsheet convention
_LONGEST_HEADER = 220
_SYMBOLS = {"p_soldier": "P_soldier", "e": "E", "a_m": "A_M"}


def write_workbook(database: Path, target: Path) -> None:
    with open_results(database) as results:
        sheets, run = _sheets(results), results.run
    with xlsxwriter.Workbook(target) as book:
        book.set_properties({"title": shortened(run.study, 200), "created": run.started_at})
        writer = _Writer(book, run)
        for sheet in sheets:
            writer.write(sheet)


def _sheets(results: Results) -> list[Sheet]:
    form_e = operators.form_e(results)
    form_f = operators.form_f(results, form_e)
    form_g = operators.form_g(results, form_f)
    hours = availability.hours_sheet(results)
    rates = availability.rates_sheet(results, hours)
    forms, maintenance = [form_e, form_f, form_g], []
    for kind in (maintainers.CORRECTIVE, maintainers.PREVENTIVE):
        soldiers = maintainers.soldier_form(results, kind)
        system = maintainers.system_form(results, kind, soldiers)
        forms += [soldiers, system]
        maintenance.append(
            availability.Maintenance(kind, system, availability.totals_form(results, kind, system, rates))
        )
    form_n = availability.form_n(results, maintenance)
    ledger = availability.availability_sheet(results, hours, maintenance, form_n)
    forms += [*(each.totals for each in maintenance), form_n, ledger, rates, hours]
    return [_summary(results, form_g, ledger), *(form.sheet for form in forms)]


def _summary(results: Results, effectiveness: Form, ledger: Form) -> Sheet:
    sheet = Sheet(
        "Summary",
        "MANPRINT effectiveness and availability",
        "Blue figures come from the test and study.yaml; black ones are formulas. Change a blue one and the results "
        "follow, while the last three columns stay as the run left them.",
        [
            Column("measure", "Measure", width=18),
            Column("condition", "Condition", width=24),
            Column("value", "From these forms", "chance", 16),
            Column("stored", "In the database", "chance", 16),
            Column("low", f"{results.interval_name}, from", "chance", 18),
            Column("high", "to", "chance", 16),
        ],
    )
    for form, table in ((effectiveness, "effectiveness"), (ledger, "availability")):
        rows = {row.condition: vars(row) for row in results.rows(table)}
        for (condition, measure), place in form.places.items():
            row, prefix = rows[condition], "p_soldier_" if measure == "p_soldier" else ""
            stored = {"stored": row[measure], "low": row[f"{prefix}ci_low"], "high": row[f"{prefix}ci_high"]}
            sheet.add({"measure": _SYMBOLS[measure], "condition": condition, "value": form.sheet.link(*place)} | stored)
    return sheet


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook, run: Row) -> None:
        self._book, self._run = book, run
        self._format = cache(lambda **properties: book.add_format({"font_color": INK, "valign": "top"} | properties))

    def write(self, sheet: Sheet) -> None:
        page = self._book.add_worksheet(sheet.name)
        self._lay_out(page, sheet)
        self._write_head(page, sheet)
        if not sheet.lines:
            page.write_string(HEADING_ROW, 0, sheet.if_empty, self._format(italic=True))
        for row, line in enumerate(sheet.lines, HEADING_ROW):
            for at, column in enumerate(sheet.columns):
                content = line.cells.get(column.name)
                style = "text" if isinstance(content, str) else line.style or column.style
                is_input = isinstance(content, int | float) and sheet.name != "Summary"
                _write_cell(page, row, at, content, self._cell_format(style, is_input, line.is_total))

    def _cell_format(self, style: Style, is_input: bool, is_total: bool) -> Any:
        return self._format(
            num_format=_NUMBER_FORMATS[style],
            font_color=_INPUT_COLOUR if is_input else INK,
            bold=is_total,
            bg_color="#eef3f8" if is_total else "#ffffff",
            text_wrap=style == "text",
            indent=int(style == "text"),
            bottom=1,
            bottom_color=RULE,
        )

    def _write_head(self, page: Any, sheet: Sheet) -> None:
        run, last = self._run, max(len(sheet.columns) - 1, 1)
        study = f"{run.study}, run {run.run_id}" + (". SYNTHETIC DATA" if run.synthetic else "")
        lines = [
            (run.marking, {"bold": True}),
            (sheet.title, {"bold": True, "font_size": 14, "font_color": NAVY}),
            (study, {}),
            (sheet.instructions, {"font_color": MUTED}),
        ]
        room = sum(_width(column) for column in sheet.columns)
        for row, (text, properties) in enumerate(lines):
            style, size = self._format(text_wrap=True, **properties), properties.get("font_size", 11)
            page.merge_range(row, 0, row, last, "", style)
            page.set_row(row, min(size * 1.4 * (1 + len(text or "") * size // 11 // room), 400))
            _write_cell(page, row, 0, text, style)
        page.set_row(HEADING_ROW - 1, 46 if any(len(column.title) > 20 for column in sheet.columns[2:]) else 31)
        for at, column in enumerate(sheet.columns):
            side = {"align": "left", "indent": 1} if column.style == "text" else {"align": "right"}
            style = self._format(
                bold=True, font_color="#ffffff", bg_color=NAVY, text_wrap=True, valign="bottom", **side
            )
            _write_cell(page, HEADING_ROW - 1, at, column.title, style)

    def _lay_out(self, page: Any, sheet: Sheet) -> None:
        for at, column in enumerate(sheet.columns):
            page.set_column(at, at, _width(column))
        page.hide_gridlines(2)
        page.freeze_panes(HEADING_ROW, 0)
        page.set_landscape()
        page.fit_to_pages(1 + len(sheet.columns) // 20, 0)
        # A header holds only so much, so the marking's own row is repeated on each page too.
        page.repeat_rows(0, HEADING_ROW - 1)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        marking = f"&C{_header_text(self._run.marking)}" if self._run.marking else ""
        page.set_header(marking)
        page.set_footer(f"&L&A{marking}&R&P of &N")


def _width(column: Column) -> int:
    return column.width or (15 if column.style == "text" else 12)


def _header_text(text: str) -> str:
    """`&` starts a code in a header, so it is doubled."""
    text = "".join(letter for letter in " ".join(text.split()) if letter.isprintable())[:_LONGEST_HEADER]
    while len(text) + text.count("&") > _LONGEST_HEADER:
        text = text[:-1]
    return text.replace("&", "&&")


def _write_cell(page: Any, row: int, at: int, content: Content, style: Any) -> None:
    if isinstance(content, Formula):
        page.write_formula(row, at, content.text, style, content.value)
    elif content is None:
        page.write_blank(row, at, None, style)
    elif not isinstance(content, str):
        page.write_number(row, at, content, style)
    elif content.startswith("<r>"):
        # XlsxWriter would copy this into the file as XML. In pieces, it is escaped.
        page.write_rich_string(row, at, content[0], content[1], content[2:], style)
    else:
        page.write_string(row, at, content, style)
