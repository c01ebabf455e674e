"""What the tests of several packages share."""

import os
import textwrap
from functools import cache
from pathlib import Path

import pytest

from manprint.configuration.yaml_files import Document, parse_yaml
from manprint.fits.parameters import FittedParameters
from manprint.fits.stage import fit
from manprint.measures.stage import measure
from manprint.models.loading.files import load_model
from manprint.models.replication.execution import Execution
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_STUDIES
from manprint.worksheets.intake import read_study


def outside_data(*parts):
    """A file of the public data sets, which are not part of the project."""
    folder = os.environ.get("MANPRINT_OUTSIDE_DATA")
    if not folder:
        pytest.skip("MANPRINT_OUTSIDE_DATA does not name the folder of public data sets")
    return Path(folder, *parts)


@cache
def example_study(name):
    return read_study(EXAMPLE_STUDIES / name)


@cache
def example_tables(name):
    """An example's measures and fits. They are shared between tests: do not change them."""
    return measure(example_study(name)) | fit(example_study(name))


@cache
def fitted_example(name):
    return FittedParameters.from_tables(example_tables(name))


def model_from(source, fitted=None):
    """A model from YAML text or from a mapping."""
    if isinstance(source, str):
        return load_model(parse_yaml(textwrap.dedent(source), "model.yaml"), "model", fitted)
    return load_model(Document("model.yaml", source), "model", fitted)


def solved(source, fitted=None, threads=None):
    return solve_model(model_from(source, fitted), Execution(threads))


def one_row(frame, **where):
    """The single row with these values."""
    for column, value in where.items():
        frame = frame[frame[column] == value]
    assert len(frame) == 1, f"{len(frame)} rows match {where}"
    return frame.iloc[0]
