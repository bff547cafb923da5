"""Block diagrams, their expressions, fault trees in both formats, and Markov chains' formulas."""

import math

from faultcast.reliability import fault_trees
from faultcast.reliability.blocks import load_system
from faultcast.reliability.blocks.structure.expressions import to_text
from faultcast.reliability.chains.formulas import value_of
from faultcast.tables.writing import to_json
from fuzz.targets import ORIGIN, Target, saved

OPEN_PSA = """<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef><label>A tree</label>
<define-fault-tree name="t">
<define-gate name="top"><or><gate name="c.g"/><and><event name="a"/>
<not><house-event name="h"/></not></and><xor><event name="a"/><event name="b"/></xor></or>
</define-gate>
<define-component name="c" role="private"><define-gate name="g"><atleast min="2">
<basic-event name="p"/><basic-event name="q"/><basic-event name="b"/></atleast></define-gate>
</define-component>
</define-fault-tree>
<define-CCF-group name="pumps" model="alpha-factor">
<members><basic-event name="p"/><basic-event name="q"/></members>
<distribution><float value="0.01"/></distribution>
<factors><factor level="1"><float value="0.9"/></factor>
<factor level="2"><float value="0.1"/></factor></factors></define-CCF-group>
<model-data><define-house-event name="h"><constant value="false"/></define-house-event>
<define-basic-event name="a"><exponential><parameter name="r"/><system-mission-time/></exponential>
</define-basic-event>
<define-basic-event name="b"><attributes><attribute name="k" value="v"/></attributes><Weibull>
<int value="9000"/><float value="2"/><float value="0"/><system-mission-time/></Weibull>
</define-basic-event>
<define-parameter name="r" unit="years-1"><lognormal-deviate><float value="1e-2"/>
<float value="3"/><float value="0.95"/></lognormal-deviate></define-parameter>
</model-data></opsa-mef>"""
OPEN_PSA_FORMULAS = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><cardinality min="1" max="1"><event name="a"/><event name="b"/>
</cardinality></define-gate>
<define-basic-event name="a"><periodic-test><float value="1e-5"/><float value="0.1"/>
<int value="720"/><int value="10"/><system-mission-time/></periodic-test></define-basic-event>
<define-basic-event name="b"><switch><case><lt><pi/><int value="3"/></lt><float value="1"/></case>
<div><histogram><int value="0"/><bin><int value="1"/><int value="2"/></bin></histogram>
<gamma-deviate><int value="9"/><int value="2"/></gamma-deviate></div></switch></define-basic-event>
</define-fault-tree></opsa-mef>"""
FAULT_TREE = """mission_time: 30 days
gates:
  top: g or (a and not h) or b xor "c d"
  g: atleast(2, p, q, b)
events:
  a: {mtbf: 2 years, mttr: 4 h}
  b: {weibull: {shape: 2, scale: 9000}}
  c d: {failure_probability: "min(-r ^ 2 + beta(1, 9) / 2, 1)"}
house_events: {h: false}
parameters:
  r: uniform(0, 1e-3)
common_causes:
  pumps: {model: MGL, members: [p, q], failure_rate: 2/year, factors: 0.1}
labels: {top: Outage}
"""
DIAGRAM = """time_unit: day
defaults: {mtbf: 1000 h, mttr: 30 min}
components: {a: {failure_rate: 150 FIT}, b: {failure_rate: 2/year}, c: , d: {failure_rate: 0}}
k_of_n: {v: 2}
junctions: [j]
links: [[in, d], [d, j], [j, a], [j, b], [d, c], [a, v], [b, v], [c, v], [v, out]]
"""


def expression(content):
    def loaded(works):
        # A component with a crew may be left out of `works`.
        defaults = {"failure_rate": 1, "repair_rate": 1, "crew": "all"}
        model = {"defaults": defaults, "crews": {"all": 1}, "groups": {"pair": "a and b"}}
        names = ["a", "b", "c", "7", 'd "e"']
        return load_system(model | {"components": dict.fromkeys(names), "works": works})

    system = loaded(content.decode(errors="replace"))
    if text := to_text(system.structure, system.root):
        again = loaded(text)
        assert to_text(again.structure, again.root) == text


def formula(content):
    known = {"lambda": 1e-3, "mu": -2.0, "e": 0.0}
    assert math.isfinite(value_of(content.decode(errors="replace"), known, ORIGIN))


def fault_tree(content):
    """A tree that loads can be solved, and both writers keep its probability."""
    tree = fault_trees.load_fault_tree(saved(content))
    result = fault_trees.analyse(tree, samples=5, sets=5)
    to_json(fault_trees.summary(result))
    assert result.probability is None or 0 <= result.probability <= 1
    document, xml = fault_trees.to_document(tree), fault_trees.to_open_psa(tree)
    for model in (document, saved(xml.encode())):
        copy = fault_trees.analyse(fault_trees.load_fault_tree(model), samples=2, sets=0)
        assert math.isclose(copy.probability or 0, result.probability or 0, rel_tol=1e-9)


def diagram(content):
    system = load_system(saved(content))
    if not isinstance(system, fault_trees.FaultTree):
        assert len(system.bdd()) > 2
        assert all(math.isfinite(c.rate + c.repair_rate) for c in system.components)


TARGETS = {
    "expressions": Target(
        expression,
        ["a and (b or 'c')", "a and (b or b)", 'atleast(2, pair, c or 7, "d ""e""") OR a'],
        [" and ", " or ", "not ", "atleast(1,", "atleast", "pair", "a", '""', "(a or "],
    ),
    "formulas": Target(
        formula,
        ["2 * lambda / (1 - mu ^ 2)", "-1.5e-3 + e ** .5"],
        ["lambda", "mu", "e", "^", "**", "//", "...", "()", "1_0", "0x1", "1j", "^9"],
    ),
    "open-psa": Target(
        fault_tree,
        [OPEN_PSA, OPEN_PSA_FORMULAS],
        [
            *("and", "or", "not", "nand", "iff", "imply", "GLM", "MGL", "beta-factor", "top", "a"),
            *("<not>", "</not>", '<gate name="top"/>', '<float value="0"/>', "<pi/>", "<label/>"),
            *('<constant value="true"/>', "&amp;", "&e;", '<!DOCTYPE a [<!ENTITY e "1">]>', "log"),
            *('<parameter name="r"/>', "<system-mission-time/>", "private", "fit", "latin-1"),
        ],
    ),
    "fault-tree": Target(
        fault_tree,
        [FAULT_TREE],
        [
            *(" and ", " or ", " xor ", "not ", "true", "atleast(1,", "nor(", "top", "g", "r", "^"),
            *("mission_time", "log(", "exp(", "normal(", "lognormal(", " FIT", " h", "/", "pi()"),
            *("beta-factor", "alpha", "phi", "sources", "failure_probability", "repair_rate"),
        ],
    ),
    "block-diagram": Target(
        diagram,
        [DIAGRAM],
        ["in", "out", "a", "v", "j", "[v, j]", "[in, v]", " h", " FIT", "/year", "cycle", "works"],
    ),
}
