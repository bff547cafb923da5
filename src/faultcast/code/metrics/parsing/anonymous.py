"""Name a function that has no name, after what it is assigned or passed to.

The names depend on no line number, so they stay the same when other code is edited. The node
types of all grammars are listed together, since none of them means two different things.
"""

import re

from faultcast.code.metrics.parsing.syntax import (
    Visit,
    child_of_type,
    field_of,
    node_types,
    text_of,
)

ANONYMOUS = "(anonymous)"
# A function that is called where it stands only hides its variables, so it qualifies no name.
CALLED_AT_ONCE = "(iife)"

_MAX_STEPS = 12
_LONGEST_ARGUMENT = 40
_BINDINGS = node_types(
    "variable_declarator assignment_expression augmented_assignment_expression pair "
    "assignment_pattern object_assignment_pattern field_definition public_field_definition "
    "required_parameter optional_parameter jsx_attribute short_var_declaration var_spec "
    "assignment_statement keyed_element init_declarator property_declaration assignment "
    "const_item static_item array_element_initializer enum_constant field val_definition "
    "var_definition"
)
_CALLS = node_types(
    "call_expression new_expression method_invocation object_creation_expression "
    "invocation_expression function_call_expression member_call_expression "
    "scoped_call_expression function_call"
)
_ARGUMENTS = frozenset({"arguments", "argument_list", "value_arguments", "call_suffix"})
_TRANSPARENT = _ARGUMENTS | node_types(
    "parenthesized_expression as_expression satisfies_expression await_expression "
    "non_null_expression ternary_expression binary_expression jsx_expression expression_list "
    "literal_element unary_expression argument value_argument annotated_lambda "
    "property_delegate equals_value_clause array"
)
_OBJECTS = frozenset({"object", "literal_value", "table_constructor"})
_FIXED = {
    "return_statement": "(returned)",
    "arrow_function": "(returned)",
    "export_statement": "default",
    "jsx_element": "children",
    "go_statement": "(go)",
    "defer_statement": "(defer)",
}
_PLAIN_NAME = re.compile(r"[\w$#@:./ -]+")
_LAST_NAMES = re.compile(r"(?:[\w$]+\??(?:\.|::|->))?[\w$]+$")


def label_of(visit: Visit, source: bytes) -> str:
    """Return a name such as `onClick`, `items.map()` or `app.get('/users')`."""
    return bound_name(visit, source) or _use_of(visit, source) or ANONYMOUS


def bound_name(visit: Visit, source: bytes, steps: int = _MAX_STEPS) -> str:
    """Return the variable, field or key that the node is assigned to, or an empty name."""
    parent = _user_of(visit)[0]
    if parent is None or parent[0].type not in _BINDINGS or not steps:
        return ""
    node = parent[0]
    target = field_of(node, "name", "left", "key", "property", "pattern", "declarator")
    if declared := child_of_type(node, "variable_declaration"):
        target = declared.children[0]
    name = text_of(target or node.children[0], source).strip("'\"").removeprefix("this.")
    is_computed = name.endswith("]") and len(name) <= 2 * _LONGEST_ARGUMENT
    if not (is_computed or _PLAIN_NAME.fullmatch(name)):
        return ""
    return owner_of(parent[1], source, steps - 1) + name


def owner_of(visit: Visit | None, source: bytes, steps: int = _MAX_STEPS) -> str:
    """Return the name of an object literal and a dot, as a prefix for the names of its members."""
    if visit is None or visit[0].type not in _OBJECTS:
        return ""
    name = bound_name(visit, source, steps)
    return name and f"{name}."


def _user_of(visit: Visit) -> tuple[Visit | None, bool]:
    """Return the nearest ancestor that uses the node's value, and whether as an argument."""
    is_argument = False
    for _ in range(_MAX_STEPS):
        visit = visit[1]
        if visit is None or visit[0].type not in _TRANSPARENT:
            break
        is_argument = is_argument or visit[0].type in (*_ARGUMENTS, "annotated_lambda")
    return visit, is_argument


def _use_of(visit: Visit, source: bytes) -> str:
    user, is_argument = _user_of(visit)
    if user is None:
        return ""
    call = user[0]
    if call.type == "member_expression":  # As in `(function () {}).call(this)`.
        return CALLED_AT_ONCE
    if call.type not in _CALLS:
        return _FIXED.get(call.type, "")
    if not is_argument:
        statement = user[1][0].type if user[1] else ""
        is_deferred = statement in ("go_statement", "defer_statement")
        return _FIXED[statement] if is_deferred else bound_name(user, source) or CALLED_AT_ONCE
    arguments = child_of_type(call, *_ARGUMENTS, "annotated_lambda") or call
    end = (child_of_type(call, "type_arguments") or arguments).start_byte
    before = source[max(call.start_byte, end - 80) : end].decode(errors="replace")
    found = _LAST_NAMES.search(re.sub(r"\s*\.\s*", ".", before).strip())
    callee = found[0].replace("?", "").removeprefix("this.") if found else ""
    # `const save = useCallback(() => ...)` wraps the function, and `items.map(...)` does not.
    is_wrapper = call.type != "new_expression" and "." not in before.removeprefix("React.")
    if is_wrapper and (name := bound_name(user, source)):
        return name
    first = next(iter(arguments.named_children), None)
    if first is not None and first.type in ("argument", "value_argument"):
        first = first.children[-1]
    title = text_of(first, source) if first is not None and "string" in first.type else ""
    title = "".join(filter(str.isprintable, title[1:-1][:_LONGEST_ARGUMENT]))
    return f"{callee}('{title}')" if title else callee and f"{callee}()"
