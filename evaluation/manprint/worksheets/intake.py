"""From a study folder to validated tables."""

import re
from pathlib import Path

import pandas as pd

from manprint.study.record import Study
from manprint.study.settings import StudySettings, read_settings
from manprint.tables import Table
from manprint.tables.worksheets import TABLES, WORKSHEETS
from manprint.vocabulary import MENTAL_CATEGORIES, WHOLE_TEST

_SECONDS = {"seconds": 1, "s": 1, "sec": 1, "minutes": 60, "min": 60, "hours": 3600, "h": 3600}


def worksheet_files(folder: Path) -> list[Path]:
    """The files under the study's `worksheets` folder that intake reads, in the order that it reads them."""
    return sorted((folder / "worksheets").rglob("*.csv"))


def read_study(folder: Path) -> Study:
    """The study in the folder. Raises InputError with every problem."""
    settings, document = read_settings(folder)
    tables = {table.name: table.frame() for table in TABLES}
    for table in WORKSHEETS:
        paths = [path for path in worksheet_files(folder) if table.name in path.stem]
        if paths:
            tables[table.name] = table.frame(pd.concat([_read(path, folder, table, settings) for path in paths]))
    return Study(settings, tables, document)


def _read(path: Path, folder: Path, table: Table, settings: StudySettings) -> pd.DataFrame:
    types = {column.name: column.type for column in table.columns}
    rows = pd.DataFrame()
    for header, cells in pd.read_csv(path, dtype="str", keep_default_na=False, na_values=["", "NA"]).items():
        name, _, unit = header.lower().rstrip(")").partition(" (")
        name = re.sub(r"\W+", "_", name)
        if f"{name}_s" in types:
            rows[f"{name}_s"] = cells.astype(float) * _SECONDS[unit or str(settings.time_unit)]
        elif name == "p_m":
            rows["p_success"] = 1 - cells.astype(float)
        elif types.get(name) == "boolean":
            rows[name] = cells.str.lower().isin(["yes", "y", "1", "true"])
        elif types.get(name) == "date":
            rows[name] = pd.to_datetime(cells).dt.date
        elif name not in ("name", "ssn", "birthdate", "observer"):
            rows[name] = cells.astype(float) if types.get(name) in ("number", "integer") else cells
    rows = table.frame(rows.assign(source_file=path.relative_to(folder).as_posix(), source_row=rows.index + 2))
    if table.name.startswith("operator"):
        rows["condition"] = rows["condition"].fillna(settings.baseline_condition or WHOLE_TEST)
    if "p_success" in rows:
        rows["p_success"] = (rows["successes"] / rows["trials"]).astype(float).fillna(rows["p_success"])
    if "afqt" in rows:
        for category, (low, high) in MENTAL_CATEGORIES.items():
            rows.loc[rows["mental_category"].isna() & rows["afqt"].between(low, high), "mental_category"] = category
    return rows
