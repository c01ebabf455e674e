"""The SQL and the examples: inside the package in a wheel, at the top level in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent.parent

SQL_FOLDER = _ROOT / "sql"
EXAMPLE_STUDIES = _ROOT / "data" / "studies"
SCHEMAS = _ROOT / "data" / "schemas"
EXAMPLE_MODELS = _ROOT / "data" / "models"
