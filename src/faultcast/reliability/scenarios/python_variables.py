"""Take the variables that each function uses and changes from a Python project's source.

A variable is a parameter, an attribute or a global. An attribute or a global counts only if some
function changes it, since the others are constants.
"""

import ast
import builtins
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from faultcast.reliability.scenarios.equivalence_classes import Evidence, last_name, type_names
from faultcast.reliability.scenarios.python_symbols import (
    Class,
    Function,
    Symbols,
    assigned_names,
    is_read,
    own_nodes,
)
from faultcast.tables.documents import MAX_DOCUMENT_BYTES

_MUTATORS = {
    *("append", "appendleft", "extend", "insert", "remove", "pop", "popleft", "popitem", "clear"),
    *("sort", "reverse", "add", "discard", "update", "setdefault"),
}
_LONGEST_NAME, _MAX_GUARD_NODES = 500, 60


@dataclass
class Access:
    """The variables that some code reads and those that it sets, in order of appearance."""

    uses: dict[str, None] = field(default_factory=dict)
    sets: dict[str, None] = field(default_factory=dict)


@dataclass(frozen=True)
class SourceVariables:
    """A model file's `modules` and `variables`, and the files that could not be parsed."""

    modules: dict[str, dict[str, list[str]]]
    variables: dict[str, dict[str, list[str]]]
    unreadable: list[str]


def source_variables(names: Sequence[str], root: Path) -> SourceVariables:
    """Return the variables of modules that are named `path.py` or `path.py::Qualified.name`."""
    paths = python_paths(names)
    trees = {path: tree for path in paths if (tree := _parsed(root, path))}
    accesses, evidence = _analysed(trees)
    changed = {name for access in accesses.values() for name in access.sets}
    modules = {
        name: {
            "uses": [variable for variable in accesses[name].uses if variable in changed],
            "sets": list(accesses[name].sets),
        }
        for name in names
        if name in accesses
    }
    named = (v for module in modules.values() for v in (*module["sets"], *module["uses"]))
    variables = {name: evidence[name].classes() for name in dict.fromkeys(named)}
    return SourceVariables(modules, variables, [path for path in paths if path not in trees])


def python_paths(names: Sequence[str]) -> list[str]:
    paths = dict.fromkeys(name.partition("::")[0] for name in names)
    return [path for path in paths if path.endswith(".py")]


def is_parameter(variable: str) -> bool:
    """Tell a parameter, such as `Cart.add(quantity)`, from an attribute or a global."""
    return variable.endswith(")")


def _parsed(root: Path, path: str) -> ast.Module | None:
    """Return `None` for a file that is missing, outside the project, or not valid Python."""
    file = root / path
    with suppress(OSError, SyntaxError, ValueError, RecursionError, MemoryError):
        is_inside = file.resolve().is_relative_to(root.resolve())
        if is_inside and file.is_file() and file.stat().st_size <= MAX_DOCUMENT_BYTES:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(file.read_bytes())
    return None


def _analysed(trees: Mapping[str, ast.Module]) -> tuple[dict[str, Access], dict[str, Evidence]]:
    """Return what each function and each file accesses, and the evidence on each variable."""
    symbols = Symbols(trees)
    accesses: dict[str, Access] = defaultdict(Access)
    evidence: dict[str, Evidence] = defaultdict(Evidence)
    readers: dict[Function | None, _FunctionReader] = {}
    for function in symbols.functions:
        reader = _FunctionReader(function, symbols, evidence, readers.get(function.outer))
        readers[function], access = reader, reader.read()
        for name in (function.path, f"{function.path}::{function.name}"):
            accesses[name].uses |= {v: None for v in access.uses if len(v) <= _LONGEST_NAME}
            accesses[name].sets |= {v: None for v in access.sets if len(v) <= _LONGEST_NAME}
    for path, tree in trees.items():
        for name, statement in _declarations(tree):
            _add_assignment(evidence[symbols.global_variable(path, name) or ""], statement)
    for holder in (holder for namesakes in symbols.classes.values() for holder in namesakes):
        for name, statement in _declarations(holder.node):
            _add_assignment(evidence[symbols.attribute(holder, name)], statement)
    return accesses, evidence


def _declarations(scope: ast.Module | ast.ClassDef) -> list[tuple[str, ast.Assign | ast.AnnAssign]]:
    return [
        (target.id, node)
        for node in scope.body
        if isinstance(node, ast.Assign | ast.AnnAssign)
        for target in _targets(node)
        if isinstance(target, ast.Name)
    ]


def _targets(node: ast.Assign | ast.AnnAssign) -> list[ast.expr]:
    return node.targets if isinstance(node, ast.Assign) else [node.target]


def _add_assignment(evidence: Evidence, node: ast.Assign | ast.AnnAssign) -> None:
    evidence.values += [node.value] if node.value else []
    evidence.annotations += [node.annotation] if isinstance(node, ast.AnnAssign) else []


class _FunctionReader:
    """Resolves the names in one function. `outer` reads the function that it is nested in."""

    def __init__(
        self,
        function: Function,
        symbols: Symbols,
        evidence: dict[str, Evidence],
        outer: "_FunctionReader | None",
    ) -> None:
        self._function, self._symbols, self._evidence = function, symbols, evidence
        self._nodes = list(own_nodes(function.node))
        self._parameters = {
            parameter.arg: symbols.parameter(function, parameter.arg)
            for parameter in function.parameters
            if parameter.arg != function.receiver
        }
        declared = (n.names for n in self._nodes if isinstance(n, ast.Global | ast.Nonlocal))
        bound = assigned_names(function.node).difference(*declared)
        bound |= {parameter.arg for parameter in function.parameters}
        # Each local name, with the variable that it stands for if it is a parameter.
        self._locals: dict[str, str | None] = dict(outer._locals) if outer else {}
        self._locals |= dict.fromkeys(bound) | self._parameters
        inherited = outer._types if outer else {}
        self._types: dict[str, Class] = {k: v for k, v in inherited.items() if k not in bound}
        self._find_types()

    def read(self) -> Access:
        access = Access(sets=dict.fromkeys(self._parameters.values()))
        self._note_signature()
        self._note_guards()
        for node in self._nodes:
            if variable := self._variable(node):
                (access.uses if is_read(node) else access.sets)[variable] = None
            elif isinstance(node, ast.AugAssign) and (variable := self._variable(node.target)):
                access.uses[variable] = None
            if variable := self._changed_in_place(node):
                access.sets[variable] = None
            self._note_evidence(node)
        return access

    def _find_types(self) -> None:
        """Find the names that hold an instance of one of the project's classes."""
        function = self._function
        hints = [
            (p.arg, t)
            for p in function.parameters
            if p.annotation
            for t in type_names(p.annotation)
        ]
        for node in self._nodes:
            match node:
                case ast.Assign(targets=[ast.Name(id=name)], value=ast.Call(func=called)):
                    hints.append((name, called))
        for name, hint in hints:
            if found := self._symbols.find_class(function.path, last_name(hint)):
                self._types[name] = found
        if function.receiver and function.owner:
            self._types[function.receiver] = function.owner

    def _variable(self, node: ast.AST | None) -> str | None:
        match node:
            case ast.Name(id=name) if name in self._locals:
                return self._locals[name]
            case ast.Name(id=name):
                return self._symbols.global_variable(self._function.path, name)
            case ast.Attribute(value=ast.Name(id=name), attr=attribute) if name in self._types:
                return self._symbols.attribute(self._types[name], attribute)
            case ast.Attribute(value=ast.Name(id=name), attr=attribute) if name not in self._locals:
                if holder := self._symbols.find_class(self._function.path, name):
                    return self._symbols.attribute(holder, attribute)
                return self._symbols.global_variable(self._function.path, name, attribute)
        return None

    def _changed_in_place(self, node: ast.AST) -> str | None:
        """Return the variable that `x[key] = ...`, `x.field = ...` or `x.append(...)` changes."""
        match node:
            case ast.Subscript(value=inner) | ast.Attribute(value=inner) if not is_read(node):
                pass
            case ast.Call(func=ast.Attribute(value=inner, attr=method)) if method in _MUTATORS:
                pass
            case _:
                return None
        while isinstance(inner, ast.Subscript):
            inner = inner.value
        return self._variable(inner)

    def _note_signature(self) -> None:
        given = self._function.node.args
        positional = [*given.posonlyargs, *given.args]
        defaults: dict[ast.arg | None, ast.expr | None] = {
            **dict(zip(reversed(positional), reversed(given.defaults), strict=False)),
            **dict(zip(given.kwonlyargs, given.kw_defaults, strict=True)),
        }
        for parameter in self._function.parameters:
            if variable := self._parameters.get(parameter.arg):
                evidence = self._evidence[variable]
                if parameter in (given.vararg, given.kwarg):
                    evidence.values.append(ast.List([]))
                    continue
                evidence.annotations += filter(None, [parameter.annotation])
                evidence.values += filter(None, [defaults.get(parameter)])

    def _note_evidence(self, node: ast.AST) -> None:
        match node:
            case ast.Assign() | ast.AnnAssign():
                source = self._variable(node.value)
                for variable in filter(None, map(self._variable, _targets(node))):
                    _add_assignment(self._evidence[variable], node)
                    # `self.size = size` gives the attribute the parameter's type.
                    if source and source != variable:
                        target, known = self._evidence[variable], self._evidence[source]
                        target.annotations += known.annotations[:3]
                        target.values += known.values[:3]
            case ast.Compare(left=left, ops=operators, comparators=others):
                for op, a, b in zip(operators, (left, *others), others, strict=False):
                    is_membership = isinstance(op, ast.In | ast.NotIn)
                    for side, other in ((a, b),) if is_membership else ((a, b), (b, a)):
                        if compared := self._variable(side):
                            self._evidence[compared].compared.append(other)
            case ast.If(test=test) | ast.IfExp(test=test) | ast.While(test=test):
                if tested := self._variable(getattr(test, "operand", test)):
                    self._evidence[tested].is_tested = True

    def _note_guards(self) -> None:
        """Record the checks that refuse a parameter's value whatever else holds.

        A check counts only at the top level, before any `return`, and before the parameter is
        assigned again.
        """
        unchanged = set(self._parameters)
        for statement in self._function.node.body:
            nodes = list(own_nodes(ast.Module([statement], [])))
            if any(isinstance(node, ast.Return) for node in nodes):
                return
            match statement:
                case ast.Assert(test=test):
                    self._note_guard(ast.UnaryOp(ast.Not(), test), unchanged)
                case ast.If(test=ast.BoolOp(op=ast.Or(), values=tests), body=[*_, ast.Raise()]):
                    for test in tests:
                        self._note_guard(test, unchanged)
                case ast.If(test=test, body=[*_, ast.Raise()]):
                    self._note_guard(test, unchanged)
            unchanged -= {n.id for n in nodes if isinstance(n, ast.Name) and not is_read(n)}

    def _note_guard(self, condition: ast.expr, parameters: set[str]) -> None:
        """Record a condition if it depends on one parameter, and otherwise only on constants."""
        nodes = list(ast.walk(condition))
        names = {node.id for node in nodes if isinstance(node, ast.Name)}
        varying = {
            name
            for name in names
            if name in self._locals or not (name[0].isupper() or hasattr(builtins, name))
        }
        if len(varying) == 1 and varying <= parameters and len(nodes) <= _MAX_GUARD_NODES:
            with suppress(ValueError):  # A huge number cannot be written as a label.
                ast.unparse(condition)
                self._evidence[self._parameters[varying.pop()]].guards.append(condition)
