"""Writes the data dictionary and the JSON Schemas from the declarations. Run as `python -m docs.generate`."""

import ast
import inspect
import json
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from manprint.configuration.validation import Record
from manprint.models.loading.cases import CaseEntry
from manprint.models.registry import KINDS, model_kind
from manprint.study.settings import StudySettings
from manprint.tables import GROUPS
from manprint.tables.declaration import SQL_TYPES, Column

ROOT = Path(__file__).parent.parent
_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def data_dictionary() -> Iterator[str]:
    yield "# Data dictionary\n"
    yield "Generated from the tables' declarations by `python -m docs.generate`."
    yield "Each table holds the latest run, and the schema `history` has them for every run, with `run_id`."
    yield "[SQL](sql.md) has the views.\n"
    for group, tables in GROUPS.items():
        yield f"- {group.capitalize()}: " + ", ".join(f"[{table.name}](#{table.name})" for table in tables)
    for table in (table for tables in GROUPS.values() for table in tables):
        others = " Further columns of the worksheet follow, as text." if table.keeps_other_columns else ""
        yield f"\n## {table.name}\n\n{table.meaning.rstrip('.')}.{others}\n"
        yield "| Column | Type | Unit | Meaning |\n|---|---|---|---|"
        yield from map(_row, table.columns)


def _row(column: Column) -> str:
    choices = f". One of {', '.join(f'`{choice}`' for choice in column.choices)}" if column.choices else ""
    meaning = (column.meaning + choices).replace("|", "\\|")
    return f"| `{column.name}` | {SQL_TYPES[column.type]} | {column.unit or ''} | {meaning} |"


class _Described(GenerateJsonSchema):
    """Takes descriptions from the fields' docstrings. pydantic can, but would read them again for every command."""

    def model_schema(self, schema: Any) -> dict[str, Any]:
        described, record = super().model_schema(schema), schema["cls"]
        bases = [base for base in reversed(record.__mro__) if issubclass(base, Record)]
        for name, meaning in {name: text for base in bases for name, text in _docstrings(base).items()}.items():
            if meaning and (field := record.model_fields.get(name)):
                described["properties"][field.alias or name]["description"] = meaning
        return described


def _docstrings(record: type) -> dict[str, str | None]:
    [definition] = ast.parse(inspect.getsource(record)).body
    return {
        field.target.id: ast.get_docstring(ast.Module([after], []))
        for field, after in pairwise([*definition.body, ast.Pass()])
        if isinstance(field, ast.AnnAssign)
    }


def model_schema() -> dict[str, Any]:
    """One schema for every kind: `kind` picks the branch."""
    records = {kind: model_kind(kind).description for kind in KINDS}
    wanted = [(record, "validation") for record in (*records.values(), CaseEntry)]
    places, schema = models_json_schema(wanted, schema_generator=_Described)
    entry = places[CaseEntry, "validation"]
    cases = {"description": "Named variations, or grids of them.", "anyOf": [{"type": "array", "items": entry}, entry]}
    branches = []
    for kind, record in records.items():
        place = places[record, "validation"]
        schema["$defs"][place["$ref"].rpartition("/")[2]]["properties"] |= {"cases": cases}
        branches.append({"if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]}, "then": place})
    meaning = "A model file whose settings stand wherever this file has none, or the Open-PSA files of a fault tree."
    base = {"type": ["string", "array"], "items": {"type": "string"}, "description": meaning}
    shared = {"kind": {"enum": list(KINDS)}, "based_on": base, "cases": cases}
    whole = {"if": {"required": ["based_on"]}, "else": {"required": ["kind"], "allOf": branches}}
    return {"title": "manprint model", "type": "object", "properties": shared, **whole, **schema}


def generated_files() -> dict[Path, str]:
    schemas = {"study": StudySettings.model_json_schema(schema_generator=_Described), "model": model_schema()}
    return {ROOT / "docs" / "data-dictionary.md": "\n".join(data_dictionary()) + "\n"} | {
        ROOT / "data" / "schemas" / f"{name}.schema.json": json.dumps(_DIALECT | schema, indent=1) + "\n"
        for name, schema in schemas.items()
    }


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8", newline="\n")
