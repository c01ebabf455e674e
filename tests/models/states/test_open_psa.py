import json
import math

import pytest

from manprint.errors import InputError
from manprint.models.loading.files import read_model
from tests.models.states.answers import Answers


def event(name, value):
    body = value if isinstance(value, str) else f'<float value="{value}"/>'
    return f'<define-basic-event name="{name}">{body}</define-basic-event>'


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


def document(*definitions, outside=""):
    tree = "\n".join(definitions)
    return f'<opsa-mef>\n<define-fault-tree name="tree">\n{tree}\n</define-fault-tree>{outside}</opsa-mef>'


A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")
ABC = event("a", 0.1) + event("b", 0.2) + event("c", 0.3)


@pytest.fixture
def read(tmp_path):
    def reading(text, encoding="utf-8"):
        path = tmp_path / "tree.xml"
        path.write_text(text, encoding)
        return read_model(path, shown_as="tree.xml")

    return reading


def test_every_supported_gate_and_each_unused_gate_as_a_top(read):
    text = document(
        gate("vote", f'<label>Two of three</label><attributes/><atleast min="2">{A}{B}{C}</atleast>'),
        gate("odd", f"<xor>{A}<and>{B}<not>{C}</not></and></xor>"),
        gate("housed", '<or><and><house-event name="on"/><gate name="A"/></and><event name="off"/></or>'),
        gate("A", '<event name="a" type="basic-event"/>'),
        gate("never", f'<and>{A}<constant value="false"/></and>'),
        '<define-house-event name="on"><constant value="true"/></define-house-event><define-house-event name="off"/>',
        outside=f"<model-data>{ABC}</model-data>",
    )
    ours = Answers(read(text, "utf-16"))
    found = {entity: ours[entity] for entity, _ in ours.results}
    assert found == pytest.approx({"vote": 0.098, "odd": 0.1 * 0.86 + 0.9 * 0.14, "housed": 0.1, "never": 0})
    assert [row["events"] for row in ours.rows("cut_sets", "odd")] == ["b", "a"]
    assert "With negation, a cut set is" in ours.notes


def test_exponential_events_with_parameters_and_units(read, caplog):
    text = document(
        gate("top", f"<and>{A}{B}{C}</and>"),
        event("a", '<exponential><parameter name="rate"/><system-mission-time/></exponential>'),
        event("b", '<label>Pump</label><exponential><float value="1e-3"/><int value="100"/></exponential>'),
        event("c", '<parameter name="alias"/>'),
        '<define-parameter name="rate" unit="years-1"><float value="2"/></define-parameter>',
        '<define-parameter name="alias"><parameter name="p"/></define-parameter>',
        outside='<define-parameter name="p"><float value="0.5"/></define-parameter>',
    )
    assert Answers(read(text))["top"] == pytest.approx((1 - math.exp(-2)) * (1 - math.exp(-0.1)) * 0.5)
    assert "taken as 8,760 hours" in caplog.text


def test_private_names_belong_to_their_tree(read):
    private = '<define-basic-event name="a" role="private"><float value="0.5"/></define-basic-event>'
    other = gate("top", f'<and>{A}<gate name="tree.own"/></and>')
    text = document(gate("own", A), private, outside=f'<define-fault-tree name="t">{other}{ABC}</define-fault-tree>')
    assert Answers(read(text))["top"] == pytest.approx(0.05)


def test_a_formula_nested_thousands_deep_becomes_plain_content(read):
    model = read(document(gate("top", f"<or>{A}<and>{B}" * 1500 + C + "</and></or>" * 1500), ABC))
    assert Answers(model)["top"] == pytest.approx(1 - 0.9 * 0.94)
    assert json.loads(json.dumps(model.document.content)) == model.document.content


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document(gate("top", f"<imply>{A}{B}</imply>"), ABC), "line 3: <imply> is not supported"),
        (document(gate("top", A), event("a", "<lognormal-deviate/>")), "line 4: <lognormal-deviate> is not supported"),
        (document(gate("top", A), ABC, outside="<define-CCF-group/>"), "<define-CCF-group> is not supported"),
        (document(gate("top", A), ABC, outside='<include file="x"/>'), "<include> is not supported"),
        (document(gate("top", '<gate name="tops"/>')), "there is no gate 'tops'; did you mean 'top'"),
        (document(gate("top", '<gate name="a"/>'), ABC), "'a' is used as <gate>"),
        (document(gate("top", '<gate name="g"/>'), gate("g", '<gate name="top"/>')), "in terms of itself"),
        (document(gate("top", A), ABC, ABC), "line 5: 'a' is already defined on line 4"),
        (document(gate("top", A), event("a", 1.5)), "line 4, events.a.probability.*at most 1"),
        (document(gate("top", A), event("a", '<float value="nan"/>')), "expected a number"),
        (document(gate("top", A), event("a", "")), "'a' should hold one probability"),
        (document(gate("top", f'<atleast min="3">{A}{B}</atleast>'), ABC), "from 1 to the 2 operands"),
        (document(gate("top", f"<not>{A}{B}</not>"), ABC), "<not> takes one operand"),
        (document(gate("top", "<and/>")), "<and> is empty"),
        (document("<define-gate/>"), "needs the attribute `name`"),
        (document(ABC), "defines no gate"),
        (
            document(
                gate("top", A),
                event("a", '<parameter name="p"/>'),
                '<define-parameter name="p"><parameter name="p"/></define-parameter>',
            ),
            "the parameter 'p' is defined in terms of itself",
        ),
        ('<!DOCTYPE x [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><opsa-mef>&b;</opsa-mef>', "entities are not supported"),
        ('<!DOCTYPE x [<!ENTITY a SYSTEM "tree.xml">]><opsa-mef>&a;</opsa-mef>', "entities are not supported"),
        ('<?xml version="1.0" encoding="klingon"?><opsa-mef/>', "save the file as UTF-8"),
        ("<opsa-mef>\n<a></opsa-mef>", "line 2: this is not valid XML: mismatched tag"),
        ("", "not valid XML"),
        ("<html/>", "starts with <opsa-mef>"),
    ],
    ids=lambda value: "" if value.startswith("<") else value,
)
def test_what_cannot_be_read_is_refused_by_name(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
