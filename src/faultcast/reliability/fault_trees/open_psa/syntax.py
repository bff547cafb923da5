"""The parts of Open-PSA elements, each checked as it is read."""

import re
from math import isfinite

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.reliability.documents import MAX_NAME_LENGTH
from faultcast.reliability.fault_trees.formulas import NUMBERS
from faultcast.reliability.fault_trees.open_psa import vocabulary
from faultcast.reliability.fault_trees.open_psa.elements import Element

_NUMBER = re.compile(rf"[-+]?{NUMBERS.number}")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


def described(element: Element) -> tuple[str, dict[str, str], list[Element]]:
    """Return an element's label, its attributes and its other children."""
    label, attributes, body = "", {}, []
    for child in element.children:
        if child.tag == "label":
            check_leaf(child)
            label = " ".join("".join(child.text).split())
        elif child.tag == "attributes":
            for attribute in child.children:
                if attribute.tag != "attribute":
                    raise unsupported(attribute)
                check_leaf(attribute, "name", "value", "type")
                attributes[name_of(attribute)] = attribute_of(attribute, "value")
        else:
            body.append(child)
    return label, attributes, body


def by_level(factors: list[Element], first: int, model: str) -> list[Element]:
    """Sort a group's factors, whose levels must run on from `first` with no gap."""
    levels: list[int] = []
    for factor in factors:
        check_attributes(factor, "level")
        following = levels[-1] + 1 if levels else first
        levels.append(count_of(factor, "level") if "level" in factor.attributes else following)
    if sorted(levels) != list(range(first, first + len(levels))):
        message = tr(
            "The levels of these {model} factors must run on from {first}; got {levels}.",
            model=quoted(model),
            first=first,
            levels=listed(levels),
        )
        raise InputError(message, place=factors[0].place)
    return [factor for _, factor in sorted(zip(levels, factors, strict=True), key=lambda p: p[0])]


def unwrapped(element: Element, operator: str) -> list[Element]:
    """Return an operator's arguments, taken out of their <bin> or <case> elements."""
    if operator not in vocabulary.PAIRS:
        return element.children
    children, tag = element.children, vocabulary.PAIRS[operator]
    pairs = children[1:] if operator == "histogram" else children[:-1]
    for pair in pairs:
        if pair.tag != tag or len(pair.children) != 2:
            message = tr("Expected a <{tag}> with two expressions here.", tag=tag)
            raise InputError(message, kind="malformed", place=pair.place)
    inner = [child for pair in pairs for child in pair.children]
    return children[:1] + inner if operator == "histogram" else inner + children[-1:]


def unsupported(element: Element) -> InputError:
    if element.tag == "include":
        message = tr("<include> is not supported. Name all of the model's files instead.")
    else:
        message = tr(
            "The element {element} is not supported here. Nothing was analysed, since leaving it "
            "out could change the result.",
            element=element.shown,
        )
    return InputError(message, kind="unsupported", place=element.place)


def only_child(parent: Element, body: list[Element]) -> Element:
    if len(body) != 1:
        message = tr(
            "{element} must hold exactly one formula or value; got {count}.",
            element=parent.shown,
            count=len(body),
        )
        raise InputError(message, kind="malformed", place=parent.place)
    return body[0]


def check_attributes(element: Element, *allowed: str) -> None:
    for name in element.attributes:
        if name not in allowed:
            message = tr(
                "The attribute {name} of {element} is not supported.",
                name=quoted(name),
                element=element.shown,
            )
            raise InputError(message, kind="unsupported", place=element.place)


def check_leaf(element: Element, *allowed: str) -> None:
    check_attributes(element, *allowed)
    if element.children:
        raise unsupported(element.children[0])


def attribute_of(element: Element, name: str) -> str:
    if not (value := " ".join(element.attributes.get(name, "").split())):
        message = tr("{element} needs the attribute `{name}`.", element=element.shown, name=name)
        raise InputError(message, kind="missing", place=element.place)
    return value


def name_of(element: Element, scope: tuple[str, ...] = ()) -> str:
    """Return an element's name, after those of the containers in `scope`."""
    name = ".".join((*scope, attribute_of(element, "name")))
    if len(name) > MAX_NAME_LENGTH:
        message = tr(
            "The name {name} is past the limit of {limit} characters.",
            name=quoted(name),
            limit=MAX_NAME_LENGTH,
        )
        raise InputError(message, kind="too_large", place=element.place)
    return name


def is_private(element: Element, inherited: bool) -> bool:
    role = element.attributes.get("role", "private" if inherited else "public").strip()
    if role not in ("private", "public"):
        message = tr("A role is `public` or `private`; got {role}.", role=quoted(role))
        raise InputError(message, place=element.place)
    return role == "private"


def boolean_of(element: Element) -> bool:
    check_leaf(element, "value")
    if (value := attribute_of(element, "value").lower()) not in _BOOLEANS:
        message = tr("Expected true or false; got {value}.", value=quoted(value))
        raise InputError(message, place=element.place)
    return _BOOLEANS[value]


def number_in(text: str, where: Element | str) -> float:
    if not _NUMBER.fullmatch(text) or not isfinite(float(text)):
        message = tr("Expected a number, such as 1.5e-3; got {value}.", value=quoted(text))
        raise InputError(message, place=where.place if isinstance(where, Element) else where)
    return float(text)


def count_of(element: Element, name: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text := attribute_of(element, name)):
        message = tr("`{name}` must be a whole number; got {value}.", name=name, value=quoted(text))
        raise InputError(message, place=element.place)
    return int(text)
