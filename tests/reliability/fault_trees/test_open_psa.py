"""Open-PSA files are read as the format defines them, and written so that they read back."""

from math import expm1
from pathlib import Path

import pytest
from pytest import approx

from faultcast import InputError
from faultcast.reliability import blocks
from faultcast.reliability.fault_trees import analyse, load_fault_tree, save_fault_tree, to_document
from fuzz.targets.blocks import FAULT_TREE, OPEN_PSA, OPEN_PSA_FORMULAS
from random_trees import RandomTree

A_AND_B = '<and><basic-event name="a"/><event name="b"/></and>'


def event(name, expression):
    inner = expression if isinstance(expression, str) else f'<float value="{expression}"/>'
    return f'<define-basic-event name="{name}">{inner}</define-basic-event>'


def model(formula=A_AND_B, a=0.1, extra="", head=""):
    return (
        f'{head}<opsa-mef>\n<define-fault-tree name="t">\n<define-gate name="top">{formula}'
        f"</define-gate>\n</define-fault-tree>\n<model-data>{event('a', a)}{event('b', 0.2)}"
        f"</model-data>\n{extra}</opsa-mef>"
    )


def loaded(text, encoding="utf-8"):
    Path("tree.xml").write_bytes(text.encode(encoding))
    return load_fault_tree("tree.xml")


def test_the_functions_for_diagrams_take_a_tree_whatever_its_file_is_called():
    Path("tree.txt").write_text(model())
    result = blocks.summary(blocks.analyse(blocks.load_system("tree.txt")))
    assert (result["unavailability"], result["availability"]) == approx((0.02, 0.98))


@pytest.mark.parametrize("suffix", ["xml", "yaml", "json"])
@pytest.mark.parametrize("source", [OPEN_PSA, OPEN_PSA_FORMULAS, FAULT_TREE, *range(1, 8)])
def test_a_saved_tree_reads_back_the_same(source, suffix):
    if isinstance(source, str):
        Path("source").write_text(source)
    tree = load_fault_tree("source" if isinstance(source, str) else RandomTree(source).model)
    save_fault_tree(tree, f"copy.{suffix}")
    copy = load_fault_tree(f"copy.{suffix}")
    first, second = analyse(tree, samples=9), analyse(copy, samples=9)
    assert second.probability == approx(first.probability, rel=1e-13)
    assert copy.attributes == tree.attributes and copy.labels.items() >= tree.labels.items()
    if first.uncertainty:
        assert second.uncertainty.samples == approx(first.uncertainty.samples)
    if suffix != "xml":
        assert to_document(copy) == to_document(tree)


def test_names_that_the_format_forbids_are_replaced_and_stay_distinct():
    events = {name: {"failure_probability": 0.5} for name in ("a b", "a_b", "<1>")}
    save_fault_tree(
        load_fault_tree({"gates": {"g": "'a b' and a_b and <1>"}, "events": events}), "t.xml"
    )
    copy = load_fault_tree("t.xml")
    assert analyse(copy).probability == 0.125 and copy.labels == {"a_b_2": "a b", "_1_": "<1>"}


def test_a_private_name_hides_a_public_one_only_within_its_component():
    component = (
        '<define-fault-tree name="u"><define-component name="c" role="private">'
        f'<define-gate name="g"><event name="a"/></define-gate>{event("a", 0.5)}'
        "</define-component></define-fault-tree>"
    )
    tree = loaded(model('<and><gate name="u.c.g"/><event name="a"/></and>', extra=component))
    assert analyse(tree).probability == approx(0.05)


def test_a_model_may_be_spread_over_files_and_any_gate_may_be_the_top():
    gate = '<define-gate name="other"><or><event name="a"/><event name="c"/></or></define-gate>'
    Path("one.xml").write_text(
        model(extra=f'<define-fault-tree name="u">{gate}</define-fault-tree>')
    )
    Path("two.xml").write_text(f"<opsa-mef><model-data>{event('c', 0.5)}</model-data></opsa-mef>")
    assert analyse(load_fault_tree("one.xml", "two.xml", top="other")).probability == approx(0.55)
    with pytest.raises(InputError, match="name that file too"):
        load_fault_tree("one.xml")


@pytest.mark.parametrize(("unit", "value"), [("hours-1", 1e-4), ("years-1", 0.876), ("fit", 1e5)])
def test_a_rate_is_converted_to_the_unit_of_the_mission_time(unit, value):
    rate = f'<define-parameter name="r" unit="{unit}"><float value="{value}"/></define-parameter>'
    life = '<exponential><parameter name="r"/><system-mission-time/></exponential>'
    tree = loaded(model(a=life, extra=f"<model-data>{rate}</model-data>"))
    assert analyse(tree).probability == approx(-0.2 * expm1(-0.876))


@pytest.mark.parametrize(
    ("declared", "encoding"), [("UTF-8", "utf-8-sig"), ("UTF-8", "utf-16"), ("KOI8-U", "koi8-u")]
)
def test_encodings_a_doctype_and_a_namespace_are_accepted(declared, encoding):
    head = f'<?xml version="1.0" encoding="{declared}"?>\n<!DOCTYPE opsa-mef>\n'
    text = model(f"<label>Відмова</label>{A_AND_B}", head=head)
    text = text.replace("<opsa-mef>", '<opsa-mef xmlns="urn:x" xmlns:x="urn:y">')
    assert loaded(text.replace("<and>", '<and x:y="1">'), encoding).labels == {"top": "Відмова"}


def test_scores_replace_the_rate_of_an_event_that_names_its_sources():
    Path("scores.csv").write_text("path,expected_faults\napi/x.py,2\n")
    sources = '<attributes><attribute name="sources" value="api/**"/></attributes>'
    tree = loaded(model(a=f'{sources}<float value="0.1"/>'))
    assert analyse(tree).probability == approx(0.02)
    result = analyse(tree, scores="scores.csv", fault_rate=0.005, time=100)
    assert result.probability == approx(-0.2 * expm1(-1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (model(extra='<define-event-tree name="e"/>'), "line 6: The element <define-event-tree>"),
        (model(extra='<define-substitution name="s"/>'), "<define-substitution> is not supported"),
        (model(extra='<include file="other.xml"/>'), "<include> is not supported"),
        (model('<priority-and><event name="a"/></priority-and>'), "line 3: .* <priority-and>"),
        (model(a='<extern-function name="f"/>'), "<extern-function> is not supported"),
        (model(a=f"<periodic-test>{'<pi/>' * 11}</periodic-test>"), "with 11 arguments"),
        (model('<basic-event name="a" negated="true"/>'), "attribute 'negated' of <basic-event>"),
        (model('<basic-event name="a" x:y="1"/>'), "attribute 'x:y' of <basic-event>"),
        (model('<gate name="a"/>'), "'a' is used as a 'gate'"),
        (model(A_AND_B * 2), "exactly one formula or value; got 2"),
        (model('<not><event name="a"/><event name="b"/></not>'), "wrong number of arguments"),
        (model(a="<float value='0,1'/>"), "Expected a number"),
        (model(a="0.1"), "holds the text '0.1'"),
        (model(extra=f"<model-data>{event('a', 0.3)}</model-data>"), "'a' is defined twice"),
        (model("<not>" * 200 + "</not>" * 200), "past the limit"),
        (model(extra=f"<model-data>{event('c' * 501, 0.3)}</model-data>"), "limit of 500 char"),
        (model()[:-5], "line 6: This is not valid XML"),
        ("<testsuite>text</testsuite>", "not an Open-PSA file"),
    ],
)
def test_what_is_not_supported_or_not_valid_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=message):
        loaded(text)


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE opsa-mef [<!ENTITY p SYSTEM "value.txt">]>',
        '<!DOCTYPE opsa-mef [<!ENTITY p "5">]>',
        '<!DOCTYPE opsa-mef SYSTEM "entities.dtd">',
    ],
)
@pytest.mark.parametrize("use", ['<float value="0.&p;1"/>', '<label>&p;</label><int value="1"/>'])
def test_an_entity_is_never_resolved_and_never_dropped(doctype, use):
    Path("value.txt").write_text("5")
    Path("entities.dtd").write_text('<!ENTITY p "5">')
    with pytest.raises(InputError, match="entit"):
        loaded(model(a=use, head=doctype))
