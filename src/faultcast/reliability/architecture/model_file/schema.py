"""The architecture model file. docs/architecture.md describes it."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from faultcast.reliability.documents import (
    Amount,
    Document,
    Duration,
    Name,
    Patterns,
    Positive,
    Probability,
    StrictModel,
    optional,
    or_empty,
)


def _as_label(value: Any) -> Any:
    """An equivalence class may be written as a value, such as 0, -1.5 or true."""
    return str(value).lower() if isinstance(value, int | float) else value


def _as_emissions(value: Any) -> Any:
    """Symbols may be listed without their probabilities."""
    symbols = [value] if isinstance(value, str | int) else value
    is_plain = isinstance(symbols, list) and all(isinstance(item, str | int) for item in symbols)
    return dict.fromkeys(symbols) if is_plain else value


MAX_ORDER = 100
MAX_CLASSES = 50
Label = Annotated[str, BeforeValidator(_as_label, str | float | bool)]
Order = Annotated[int, Field(ge=1, le=MAX_ORDER)]
Emissions = Annotated[
    dict[Name, Probability | None],
    BeforeValidator(_as_emissions, Name | list[Name] | dict[Name, Probability]),
]


class Growth(StrictModel):
    """A growth model to fit to the module's `failures`, or the curve a P(s + 1, b t)."""

    model: Name | None = optional("The growth model, such as goel-okumoto.")
    a: Positive | None = optional("The faults in all.")
    b: Positive | None = optional("The rate at which testing finds a fault.")
    s: Annotated[Amount, Field(le=100)] | None = optional("The complexity index. By default, 0.")
    tested: Duration | None = optional("How long the module has run under test.")


def _as_growth(value: Any) -> Any:
    return {"model": value} if isinstance(value, str) else value


class Module(StrictModel):
    failure_rate: Amount | None = optional("The failure rate while the module runs.")
    failure_probability: Probability | None = optional("The probability of failing in one visit.")
    sources: Patterns | None = optional("Patterns for its files or functions in the scores.")
    failures: Name | None = optional("The file of its failure history.")
    growth: Annotated[Growth, BeforeValidator(_as_growth, Name | Growth)] | None = optional(
        "Its growth curve: the name of a model to fit to its `failures`, or the curve's parameters."
    )
    duration: Amount | None = optional("The duration of one visit.")
    exit: Probability | None = optional("The probability that the run ends after a visit.")
    order: Order | None = optional("An order that replaces the model's.")
    emits: Emissions | None = optional(
        "The symbols of which a visit writes one to the log, perhaps with their probabilities."
    )
    uses: list[Name] = optional("The variables that it reads.", [])
    sets: list[Name] | None = optional(
        "The variables that a tester sets here. By default, those it uses that none computes."
    )
    computes: list[Name] = optional("The variables that only the program's logic sets here.", [])
    suspects: list[Name] | None = optional("The variables that its failures involve.")


_NO_SETTINGS = Module()


class Variable(StrictModel):
    """A variable's equivalence classes."""

    valid: list[Label] = Field(min_length=1, max_length=MAX_CLASSES)
    invalid: list[Label] = Field(default=[], max_length=MAX_CLASSES)


class Step(StrictModel):
    to: Name
    rate: Amount | None = None
    probability: Probability | None = None
    failure_probability: Probability | None = None


class Transition(Step):
    source: Name = Field(alias="from")


class HistoryRule(StrictModel):
    """What differs when the last modules visited were `path`, the oldest first."""

    path: list[Name] = Field(min_length=1, max_length=MAX_ORDER)
    failure_rate: Amount | None = None
    duration: Amount | None = None
    exit: Probability | None = None
    transitions: list[Step] | None = optional("Transitions that replace the module's.")


class Start(StrictModel):
    path: list[Name] = Field(min_length=1, max_length=MAX_ORDER)
    probability: Probability


class UseCase(StrictModel):
    name: Name | None = None
    diagram: Name = Field(description="The file of its sequence diagram.")
    probability: Probability


class ArchitectureDocument(Document):
    """Modules, and the flow of control between them."""

    order: Order | None = None
    start: list[Start] | None = optional("Where a run starts. By default, in the first module.")
    mission_time: Duration | None = optional("The time at which to give R(t).")
    fault_rate: Positive | None = optional(
        "The failure rate that one fault causes while its module runs."
    )
    modules: dict[Name, Annotated[Module, BeforeValidator(or_empty, Module | None)]] = {}
    transitions: list[Transition] = []
    histories: list[HistoryRule] = []
    variables: dict[Name, Variable] = optional("The variables that test scenarios set.", {})
    matrix: Name | None = optional("The file of an adjacency matrix, in place of transitions.")
    use_cases: list[UseCase] = optional("Sequence diagrams, in place of transitions.", [])
    class_diagram: Name | None = optional(
        "The file of a class diagram, which gives the graph of modules."
    )

    @property
    def has_symbols(self) -> bool:
        return any(module.emits for module in self.modules.values())

    def module(self, name: str) -> Module:
        """Return a module's settings, which are empty if only traces or diagrams name it."""
        return self.modules.get(name) or _NO_SETTINGS

    @field_validator(
        "start", mode="before", json_schema_input_type=Name | dict[Name, Probability] | list[Start]
    )
    @classmethod
    def _as_paths(cls, start: Any) -> Any:
        if isinstance(start, str | int):
            start = {start: 1}
        if isinstance(start, dict):
            return [{"path": [name], "probability": share} for name, share in start.items()]
        return start
