import json
import math

import pytest

from manprint.errors import InputError
from tests.models.states.answers import Answers
from tests.models.states.xml_text import ABC, TIME, A, B, C, P, Q, document, event, gate, parameter, tag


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


def test_a_component_keeps_its_private_names_and_hands_its_role_down(read):
    inner = tag('define-component name="inner"', event("a", 0.5), gate("g", f"<and>{A}{B}</and>"))
    shown = tag('define-gate name="shown" role="public"', '<gate name="inner.g"/>')
    part = tag('define-component name="part" role="private"', inner, shown)
    ours = Answers(read(document(part, ABC, gate("top", f'<or>{A}<gate name="shown"/></or>'))))
    assert ours["top"] == pytest.approx(1 - 0.9 * (1 - 0.5 * 0.2))
    assert {row["event"] for row in ours.rows("events")} == {"a", "b", "tree.part.inner.a"}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (tag("nand", A, B, C), 1 - 0.006),
        (tag("nor", A, tag("and", B, C)), 0.9 * 0.94),
        (tag("iff", A, B), 0.02 + 0.72),
        (tag("imply", tag("or", A, B), C), 1 - 0.28 * 0.7),
        (tag('cardinality min="1" max="2"', A, B, C), 1 - 0.504 - 0.006),
        (tag('cardinality min="0" max="0"', A, tag("or", B, C)), 0.504),
        (tag('cardinality min="2" max="3"', A, B, C), 0.098),
    ],
)
def test_the_other_gates(read, formula, expected):
    assert Answers(read(document(gate("top", formula), ABC)))["top"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("expression", "exposure", "warning"),
    [
        (tag("exponential", P, 100), 200 / 8760, "line 4: The failure rate is in years-1, but the time has no unit"),
        (tag("exponential", 1e-5, Q), 3e-5 * 8760, "the failure rate has no unit, so it is taken per hour"),
        (tag("exponential", P, Q), 6, "converted to hours, unlike in SCRAM"),
        (tag("exponential", '<parameter name="inverse"/>', TIME), 1 / 3, "converted to hours"),
        (tag("exponential", '<parameter name="hourly"/>', TIME), 2, "elsewhere it is as written"),
    ],
)
def test_a_unit_is_converted_once_and_never_in_silence(read, caplog, expression, exposure, warning):
    given = parameter("p", 2, "years-1") + parameter("q", 3, "years")
    derived = parameter("inverse", tag("div", 1, Q), "years-1") + parameter("hourly", tag("div", P, 8760), "hours-1")
    model = read(document(gate("top", A), event("a", expression), given, derived))
    assert Answers(model)["top"] == pytest.approx(1 - math.exp(-exposure))
    assert warning in caplog.text


def test_events_that_share_a_deviate_move_together(read):
    deviate = parameter("p", tag("uniform-deviate", 0, 0.2))
    top = Answers(read(document(gate("top", tag("and", A, B)), event("a", P), event("b", P), deviate))).results
    found = top["top", "probability"]
    assert found.value == pytest.approx(0.01)
    assert [math.sqrt(end) / 0.2 for end in (found.ci_low, found.ci_high)] == pytest.approx([0.05, 0.95], abs=0.005)


def test_a_formula_nested_thousands_deep_becomes_plain_content(read):
    model = read(document(gate("top", f"<or>{A}<and>{B}" * 1500 + C + "</and></or>" * 1500), ABC))
    assert Answers(model)["top"] == pytest.approx(1 - 0.9 * 0.94)
    assert json.loads(json.dumps(model.document.content)) == model.document.content


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document(gate("top", f"<inhibit>{A}{B}</inhibit>"), ABC), "line 3: <inhibit> is not supported"),
        (document(gate("top", f"<iff>{A}{B}{C}</iff>"), ABC), "<iff> takes two operands"),
        (document(gate("top", A), event("a", "<lognormal-deviate/>")), "line 4: <lognormal-deviate> takes 2, 3 arg"),
        (document(gate("top", A), ABC, outside="<define-event-tree/>"), "<define-event-tree> is not supported"),
        (document(gate("top", A), ABC, outside='<include file="x"/>'), "there is no file 'x'"),
        (document(gate("top", '<gate name="tops"/>')), "there is no gate 'tops'; did you mean 'top'"),
        (document(gate("top", '<gate name="a"/>'), ABC), "'a' is used as <gate>"),
        (document(gate("top", '<gate name="g"/>'), gate("g", '<gate name="top"/>')), "in terms of itself"),
        (document(gate("top", A), ABC, ABC), "line 5: 'a' is already defined on line 4"),
        (document(gate("top", A), event("a", 1.5)), "line 4, events.a.probability.*at most 1"),
        (document(gate("top", A), event("a", '<float value="nan"/>')), "expected a number"),
        (document(gate("top", A), event("a", "")), "line 4, events.a: this needs a `probability`"),
        (document(gate("top", f'<atleast min="3">{A}{B}</atleast>'), ABC), "from 1 to the 2 operands"),
        (document(gate("top", f"<not>{A}{B}</not>"), ABC), "<not> takes one operand"),
        (document(gate("top", "<and/>")), "<and> is empty"),
        (document("<define-gate/>"), "needs the attribute `name`"),
        (document(gate("top", A)), "'a' is not defined; if the model is in several files"),
        (document(gate("top", A), event("a", tag("div", 1, 0))), "line 4, .*`div` gives no finite number"),
        (document(gate("top", A), event("a", tag("add", 1, 1))), "line 4, .*comes to 2, but should be at most 1"),
        (document(gate("top", A), event("a", tag("exponential", 1, P)), parameter("p", 1, "days")), "not 'days'"),
        (
            document(gate("top", A), event("a", tag("exponential", tag("mul", 2, P), 1)), parameter("p", 1, "fit")),
            "the unit of this arithmetic is not clear",
        ),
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
        Answers(read(text))
