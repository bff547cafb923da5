"""Read the names and parameters of functions and containers, as each grammar lays them out."""

import re

from tree_sitter import Node

from faultcast.code.metrics.parsing.anonymous import ANONYMOUS, bound_name, label_of, owner_of
from faultcast.code.metrics.parsing.syntax import (
    Header,
    Visit,
    child_of_type,
    field_of,
    text_between,
    text_of,
)

_NOT_PARAMETERS = {"positional_separator", "keyword_separator", "(", ")", "[", "]", "|"}
_TYPE_ARGUMENTS = re.compile(r"\s*[<\[].*")
_WORD = re.compile(rb"[\w\x80-\xff]+")
_OPERATOR = re.compile(r"\boperator\b\s*")


def named(visit: Visit, source: bytes) -> Header | None:
    """Read a function with the usual fields: `name`, `parameters` and `body`."""
    node = visit[0]
    if node.child_by_field_name("body") is None:
        return None
    return _at_name(visit, source, _count(field_of(node, "parameters", "parameter")))


def name_field(visit: Visit, source: bytes) -> str:
    return text_of(visit[0].child_by_field_name("name"), source)


def c(visit: Visit, source: bytes) -> Header | None:
    node, _, around, _, scope = visit
    if node.type == "lambda_expression":
        declarator = node.child_by_field_name("declarator")
        return _at_name(visit, source, _count(declarator and field_of(declarator, "parameters")))
    # Directly inside a function, `FOREACH(item, list) { ... }` is a macro that only looks like one.
    is_loop_macro = around.name and scope == around.scope
    body = field_of(node, "body") or child_of_type(node, "try_statement", "initializer_list")
    if is_loop_macro or body is None:
        return None
    name, parameters = node.child_by_field_name("declarator"), None
    while name is not None and name.type.endswith("declarator"):
        parameters = name.child_by_field_name("parameters") or parameters
        name = name.child_by_field_name("declarator") or next(iter(name.named_children), None)
    if name is None:
        return None
    last, end = name, name.end_byte
    while last.type == "qualified_identifier" and (inner := last.child_by_field_name("name")):
        last = inner
    if last.type == "operator_cast" and (rest := last.child_by_field_name("declarator")):
        while (
            parameters := rest.child_by_field_name("parameters")
        ) is None and rest.named_children:
            rest = rest.named_children[-1]
        end = rest.start_byte
    if parameters is None:
        return _untyped(node, name, source)
    # The grammar reads `inline A::operator bool()` as a function `bool` that returns `A::operator`.
    if (returned := field_of(node, "type")) and text_of(returned, source).endswith("::operator"):
        name = returned
    is_void = text_of(parameters, source).replace(" ", "") == "(void)"
    text = _OPERATOR.sub("operator ", text_between(name.start_byte, end, source))
    # As stored models expect, the tokens of `Shop::pick` start after its first word.
    first_word = _WORD.match(source, name.start_byte)
    end = first_word.end() if first_word else end
    count = 0 if is_void else _count(parameters)
    return Header(text.replace(":: ", "::"), name.start_byte, end, count)


def _untyped(node: Node, inner: Node, source: bytes) -> Header | None:
    """Read `f(x) {`, which the C grammar takes for a type `f` and a declarator `(x)`."""
    name, declarator = node.child_by_field_name("type"), node.child_by_field_name("declarator")
    if name is None or declarator is None or declarator.type != "parenthesized_declarator":
        return None
    parameters = int(text_of(inner, source) != "void")
    return Header(text_of(name, source), name.start_byte, name.end_byte, parameters)


def cpp_container(visit: Visit, source: bytes) -> str:
    is_local = visit[2].name and field_of(visit[0], "body")
    return name_field(visit, source) or (ANONYMOUS if is_local else "")


def java(visit: Visit, source: bytes) -> Header | None:
    node = visit[0]
    if node.type == "static_initializer":
        return _at_keyword("(static)", node.children[0])
    return named(visit, source)


def java_container(visit: Visit, source: bytes) -> str:
    return _TYPE_ARGUMENTS.sub("", text_of(field_of(visit[0], "name", "type"), source))


def c_sharp(visit: Visit, source: bytes) -> Header | None:
    node = visit[0]
    kind, parameters = node.type, _count(node.child_by_field_name("parameters"))
    if kind in ("property_declaration", "indexer_declaration"):
        if not child_of_type(node, "arrow_expression_clause"):
            return None
        name = field_of(node, "name") or child_of_type(node, "this")
        return name and _at_keyword(text_of(name, source), name, parameters)
    if kind.endswith("operator_declaration"):
        keyword, symbol = child_of_type(node, "operator"), field_of(node, "operator", "type")
        if keyword is None or not field_of(node, "body"):
            return None
        return _at_keyword(f"operator {text_of(symbol, source)}", keyword, parameters)
    if kind == "anonymous_method_expression":
        return _at_name(visit, source, parameters)
    header = named(visit, source)
    if header and kind == "accessor_declaration":
        owner = text_of(field_of(_ancestor(visit, 2), "name"), source) or "this"
        return header._replace(name=f"{owner}.{header.name}")
    if header and kind == "destructor_declaration":
        return header._replace(name=f"~{header.name}")
    return header


def javascript(visit: Visit, source: bytes) -> Header | None:
    node = visit[0]
    if node.type == "class_static_block":
        return _at_keyword("(static)", node.children[0])
    header = named(visit, source)
    if header is None or header.start == header.end:
        return header
    name = header.name.strip("'\"")
    if node.type == "method_definition":
        accessor = child_of_type(node, "get", "set")
        name = owner_of(visit[1], source) + (f"{accessor.type} {name}" if accessor else name)
    elif (bound := bound_name(visit, source)) and bound.endswith(f".{name}"):
        name = bound
    return header._replace(name=name)


def javascript_container(visit: Visit, source: bytes) -> str:
    return name_field(visit, source) or bound_name(visit, source)


def go(visit: Visit, source: bytes) -> Header | None:
    node = visit[0]
    header = named(visit, source)
    if header is None:
        return None
    # A method's tokens include its receiver, so the header starts right after `func`.
    keyword = node.children[0]
    name = header.name
    if receiver := node.child_by_field_name("receiver"):
        types = re.findall(r"\w+", _TYPE_ARGUMENTS.sub("", text_of(receiver, source)))
        name = ".".join([*types[-1:], name])
    return _at_keyword(name, keyword, header.parameters)


def rust_container(visit: Visit, source: bytes) -> str:
    name = field_of(visit[0], "name", "type")
    while name is not None and name.type in ("generic_type", "reference_type", "pointer_type"):
        name = name.child_by_field_name("type")
    return text_of(name, source)


def ruby(visit: Visit, source: bytes) -> Header | None:
    node = visit[0]
    header = _at_name(visit, source, _count(node.child_by_field_name("parameters")))
    if receiver := node.child_by_field_name("object"):
        return header._replace(name=f"{text_of(receiver, source)}.{header.name}")
    return header


def php(visit: Visit, source: bytes) -> Header | None:
    node = visit[0]
    if node.type != "property_hook":
        return named(visit, source)
    name, owner = (
        child_of_type(node, "name"),
        child_of_type(_ancestor(visit, 2), "property_element"),
    )
    if name is None or not field_of(node, "body"):
        return None
    variable = text_of(owner and field_of(owner, "name"), source)
    return _at_keyword(f"{variable}.{text_of(name, source)}", name)


def kotlin(visit: Visit, source: bytes) -> Header | None:
    node = visit[0]
    if node.type != "lambda_literal" and not child_of_type(node, "function_body", "block"):
        return None
    parameters = _count(child_of_type(node, "function_value_parameters", "lambda_parameters"))
    if keyword := child_of_type(node, "get", "set"):
        variable = child_of_type(_ancestor(visit, 1), "variable_declaration")
        owner = text_of(variable and variable.children[0], source)
        return _at_keyword(
            f"{owner}.{keyword.type}".lstrip("."), keyword, int(keyword.type == "set")
        )
    if keyword := child_of_type(node, "constructor", "init"):
        return _at_keyword(keyword.type, keyword, parameters)
    return _at_name(visit, source, parameters)


def swift(visit: Visit, source: bytes) -> Header | None:
    node = visit[0]
    kind, parameters = node.type, sum(child.type == "parameter" for child in node.children)
    if kind in ("function_declaration", "init_declaration", "lambda_literal"):
        has_body = kind == "lambda_literal" or field_of(node, "body")
        return _at_name(visit, source, parameters) if has_body else None
    if kind == "deinit_declaration":
        return _at_keyword("deinit", child_of_type(node, "deinit") or node.children[0])
    if kind == "computed_property":
        if child_of_type(node, "computed_getter", "computed_setter", "computed_modify"):
            return None
        return _swift_property(_ancestor(visit, 1), source)
    # What is left is an accessor, such as `get { ... }` or `didSet { ... }`.
    owner = _swift_property(_ancestor(visit, 2), source)
    keyword = child_of_type(node, *_SWIFT_ACCESSORS)
    if owner is None or keyword is None or not child_of_type(node, "{"):
        return None
    return _at_keyword(f"{owner.name}.{_SWIFT_ACCESSORS[keyword.type]}", keyword, owner.parameters)


_SWIFT_ACCESSORS = {
    "getter_specifier": "get",
    "setter_specifier": "set",
    "modify_specifier": "_modify",
    "willSet": "willSet",
    "didSet": "didSet",
}


def _swift_property(node: Node, source: bytes) -> Header | None:
    name = child_of_type(node, "subscript", "pattern")
    parameters = sum(child.type == "parameter" for child in node.children)
    return name and _at_keyword(text_of(name, source), name, parameters)


def scala(visit: Visit, source: bytes) -> Header | None:
    """A function may have several lists of parameters, and one of type parameters."""
    lists = visit[0].children_by_field_name("parameters")
    return _at_name(
        visit, source, sum(_count(one) for one in lists if one.type != "type_parameters")
    )


def lua(visit: Visit, source: bytes) -> Header | None:
    """An empty function has no body in this grammar, and is still a definition."""
    return _at_name(visit, source, _count(field_of(visit[0], "parameters")))


def zig(visit: Visit, source: bytes) -> Header | None:
    node = visit[0]
    return field_of(node, "body") and _at_name(
        visit, source, _count(child_of_type(node, "parameters"))
    )


def zig_container(visit: Visit, source: bytes) -> str:
    """A struct has no name of its own, but the constant that holds it has."""
    holder = _ancestor(visit, 1)
    is_named = holder.type == "variable_declaration"
    return text_of(child_of_type(holder, "identifier"), source) if is_named else ""


def objective_c(visit: Visit, source: bytes) -> Header | None:
    """A method is named by its selector, as `pick:with:` is."""
    node = visit[0]
    if node.type == "block_literal":
        return _at_name(visit, source, _count(child_of_type(node, "parameter_list")))
    if node.type != "method_definition":
        return c(visit, source)
    parts = [child for child in node.children if child.type in ("identifier", "method_parameter")]
    if not parts or not child_of_type(node, "compound_statement"):
        return None
    name = "".join(text_of(part, source) if part.type == "identifier" else ":" for part in parts)
    return _at_keyword(name, parts[0], name.count(":"))


def objective_c_container(visit: Visit, source: bytes) -> str:
    return text_of(child_of_type(visit[0], "identifier"), source)


def _at_name(visit: Visit, source: bytes, parameters: int) -> Header:
    node = visit[0]
    if name := node.child_by_field_name("name"):
        return Header(text_of(name, source), name.start_byte, name.end_byte, parameters)
    return Header(label_of(visit, source), node.start_byte, node.start_byte, parameters)


def _at_keyword(name: str, keyword: Node, parameters: int = 0) -> Header:
    return Header(name, keyword.start_byte, keyword.end_byte, parameters)


def _ancestor(visit: Visit, steps: int) -> Node:
    for _ in range(steps):
        visit = visit[1] or visit
    return visit[0]


def _count(parameters: Node | None) -> int:
    """Count the items between a list's commas. Go's `a, b int` is one item and two parameters."""
    if parameters is None:
        return 0
    if not parameters.child_count:
        return 1  # An arrow function's only parameter needs no brackets.
    count, in_item = 0, False
    for child in parameters.children:
        if child.type == ",":
            in_item = False
        elif not (in_item or child.is_extra or child.type in _NOT_PARAMETERS):
            in_item = True
            is_group = child.type == "parameter_declaration"
            count += max(len(child.children_by_field_name("name")), 1) if is_group else 1
    return count
