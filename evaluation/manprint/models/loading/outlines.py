"""Which models a study has, found without its worksheets and without validating them."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from manprint.configuration.yaml_files import Document, read_yaml
from manprint.models.loading.includes import fault_trees_under, on_its_base
from manprint.models.registry import KINDS
from manprint.names import find_name
from manprint.study.folder import MODELS_FOLDER

PROJECTION = "projection"
_SUFFIXES = (".yaml", ".yml", ".xml")


@dataclass(frozen=True)
class ModelOutline:
    name: str
    kind: str | None
    """None while its file cannot be read."""
    file: str | None

    @property
    def stage_name(self) -> str:
        return f"{self.name} model"

    @property
    def source_name(self) -> str:
        return f"{self.name} model file"


def model_files(study_folder: Path) -> list[Path]:
    """A name that starts with an underscore marks a file that other models include."""
    files = sorted((study_folder / MODELS_FOLDER).rglob("*"))
    return [path for path in files if path.suffix.lower() in _SUFFIXES and not path.name.startswith((".", "~", "_"))]


def _settings(path: Path) -> dict[str, Any]:
    """A fault tree need not be read for its kind."""
    document = Document("", {}) if path.suffix.lower() == ".xml" else read_yaml(path)
    if not document.file or fault_trees_under(document):
        return {"kind": "states", **document.content}
    return dict(on_its_base(document, path.parent).content)


def model_outlines(study_folder: Path, *, has_worksheets: bool) -> list[ModelOutline]:
    outlines = {PROJECTION: ModelOutline(PROJECTION, PROJECTION, None)} if has_worksheets else {}
    for path in model_files(study_folder):
        settings = {}
        with suppress(Exception):  # loading the model will say what is wrong with it
            settings = _settings(path)
        name, kind = str(settings.get("name") or path.stem), find_name(str(settings.get("kind")), KINDS)
        outlines[find_name(name, outlines) or name] = ModelOutline(
            name, kind, path.relative_to(study_folder).as_posix()
        )
    return list(outlines.values())
