"""An Open-PSA model in several files, and as the base of a YAML model."""

import math

import pytest

from manprint.errors import InputError
from manprint.models.loading.files import read_model
from manprint.models.loading.outlines import model_outlines
from manprint.pipeline.single_models import joined_fault_trees
from tests.models.states.answers import Answers
from tests.models.states.xml_text import ABC, TIME, A, B, P, document, event, gate, parameter, tag

TOP = gate("top", tag("or", A, B))
XINCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="parts/data.xml"'


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "models"
    (folder / "parts").mkdir(parents=True)
    (folder / "_tree.xml").write_text(document(TOP))
    data = event("a", tag("exponential", P, TIME)) + "\n" + event("b", 0.2) + parameter("p", 0.001)
    (folder / "parts/data.xml").write_text(tag("opsa-mef", tag("model-data", data)))
    return folder


def based(folder, text):
    (folder / "model.yaml").write_text(f"based_on: [_tree.xml, parts/data.xml]\n{text}")
    return read_model(folder / "model.yaml", shown_as="model.yaml")


@pytest.mark.parametrize(
    "include",
    [
        '<include file="parts/data.xml"/>',
        f"{XINCLUDE}/>",
        f'{XINCLUDE} xpointer="xpointer(/opsa-mef/*)"/>',
        f'<model-data>{XINCLUDE} xpointer="xpointer(/opsa-mef/model-data/*)"/></model-data>',
    ],
)
def test_an_included_file_is_part_of_the_model(folder, include):
    (folder / "whole.xml").write_text(document(TOP, outside=include))
    assert Answers(read_model(folder / "whole.xml"))["top"] == pytest.approx(1 - 0.8 * math.exp(-8.76))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("../outside.xml", "must be in the model's own folder"),
        ("whole.xml", "already a part of the model"),
        ("parts/data.xml", "parts/data.xml, line 1: 'a' is already defined on line 4 of whole.xml"),
    ],
)
def test_what_cannot_be_included(folder, name, message):
    (folder.parent / "outside.xml").write_text("<opsa-mef/>")
    (folder / "whole.xml").write_text(document(TOP, ABC, outside=f'<include file="{name}"/>'))
    with pytest.raises(InputError, match=message):
        read_model(folder / "whole.xml", shown_as="whole.xml")


def test_files_can_be_solved_together(folder):
    model = joined_fault_trees([str(folder / "_tree.xml"), str(folder / "parts/data.xml")])
    assert Answers(model)["top"] == pytest.approx(1 - 0.8 * math.exp(-8.76))


def test_a_yaml_model_gives_a_tree_its_time_its_events_and_its_cases(folder, caplog):
    model = based(folder, "mission_hours: 100\nevents: {B: 0.5}\ncases: [{grid: {parameters.p: [0.001, 0.02]}}]")
    assert [Answers(model, case)["top"] for case in (0, 1)] == pytest.approx([1 - 0.5 * math.exp(-x) for x in (0.1, 2)])
    assert not caplog.text
    assert ("model", "states") in [
        (each.name, each.kind) for each in model_outlines(folder.parent, has_worksheets=False)
    ]


def test_a_yaml_model_can_add_to_a_tree(folder):
    model = based(folder, "mission_hours: 0\nevents: {c: 0.5}\nmeasures: {both: top and c}")
    assert Answers(model)["both"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("events: {bb: 0.5}", "model.yaml, line 2, events.bb: .* did you mean 'b'"),
        ("events: {b: 1.5}", "model.yaml, line 2, events.b.*at most 1"),
        ("repairable: true\nevents: {b: 0.1}", "parts/data.xml, line 1, events.a: .* needs a `downtime`"),
    ],
)
def test_a_mistake_is_put_down_to_its_own_file(folder, text, message):
    with pytest.raises(InputError, match=message):
        based(folder, text)
