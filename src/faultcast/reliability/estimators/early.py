"""Estimate faults from the code alone. The constants are old, and may be ten times off."""

from collections.abc import Sequence
from dataclasses import replace
from math import exp, log2, sqrt
from typing import Literal

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.reliability.estimators.estimate import Estimate, check_amounts, check_positive
from faultcast.reliability.rate_arguments import check_range

Kind = Literal["control", "output", "computation", "setup", "utility"]

HALSTEAD_VOLUME_A_FAULT = 3000
_OFF_BY = 10
_MAX_DEPTH = 20
_FIELD_FACTORS = (0.001, 0.01)
_COEFFICIENTS: dict[str, tuple[float, ...]] = {
    "control": (0.003, 0.0405, 0.171, 0.43, 0.036, 0, 0, -0.00186, 0.003),
    "output": (0.002, 0, 0.780, 0, 0, 0, 0.0218, 0, 0.002),
    "computation": (0.002, 0.024, 0.412, 0, 0.416, 0.016, 0.082, -0.0026, 0.002),
    "setup": (0.003, 0.001, 0.592, 0, 0, 0, 0.0625, -0.0036, 0.003),
    "utility": (2.09, 0.0374, 0.628, 0.102, 0, 0, 0, -0.0133, 2.09),
}


def early(
    kind: Kind,
    *,
    loop_ifs: Sequence[int] = (),
    branches: int = 0,
    own_links: int = 0,
    system_links: int = 0,
    io: int = 0,
    arithmetic: int = 0,
    assignments: int = 0,
    comments: int = 0,
    loops: Sequence[int] = (),
    run_time: float | None = None,
    showing: float = 0.005,
    printed_weights: bool = False,
) -> Estimate:
    """Estimate faults as a weighted sum of nine counts from the code.

    Parameters
    ----------
    kind : {"control", "output", "computation", "setup", "utility"}
        What the program does, which decides the weights.
    loop_ifs, loops : sequence of int
        The ifs within loops, and the loops with no if, at depth 1, 2 and so on.
    branches : int
        The branches outside loops.
    own_links, system_links : int
        The calls and includes of the application's code, and of system libraries.
    io, arithmetic, comments : int
        The input and output statements, the operators, and the lines with a comment.
    assignments : int
        The assignments, comparisons and declarations.
    run_time : float, optional
        The length of a run, which adds a failure rate to the result.
    showing : float
        The probability that a fault causes a failure in one run.
    printed_weights : bool
        Weight loop depths as the source prints them, and not so that they sum to 1.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> round(estimators.early("output", own_links=10)["total_faults"], 1)
    7.8
    """
    if kind not in _COEFFICIENTS:
        raise InputError(
            tr(
                "--kind must be one of {known}; got {value}.",
                known=listed(_COEFFICIENTS),
                value=quoted(kind),
            )
        )
    plain = {"branches": branches, "own_links": own_links, "system_links": system_links, "io": io}
    plain |= {"arithmetic": arithmetic, "assignments": assignments, "comments": comments}
    check_amounts(**plain, loop_ifs=min(loop_ifs, default=0), loops=min(loops, default=0))
    check_amounts(loop_ifs=sum(loop_ifs), loops=sum(loops))
    check_positive(run_time=run_time)
    check_range(0, 1, showing=showing)
    depths = (n for counts in (loop_ifs, loops) for n, count in enumerate(counts, 1) if count)
    depth = max(depths, default=1)
    if depth > _MAX_DEPTH:
        raise InputError(
            tr("Loops may nest at most {limit} deep; got {depth}.", limit=_MAX_DEPTH, depth=depth),
            kind="too_large",
        )
    first = 3 * depth / 4 - 1 if printed_weights else 3 / (4**depth - 1)
    ifs, bare = (
        sum(first * 4**n * count for n, count in enumerate(by[:depth])) for by in (loop_ifs, loops)
    )
    terms = zip(_COEFFICIENTS[kind], (ifs, *plain.values(), bare), strict=True)
    faults, warnings = sum(weight * count for weight, count in terms), []
    if faults < 0:
        faults = 0.0
        warnings.append(tr("The sum came out below zero, so the formula does not suit this code."))
    if kind == "utility" and (ifs or bare):
        warnings.append(
            tr("This kind's weight for loops is 1,000 times the others', and may be a misprint.")
        )
    values = {"total_faults": faults, "run_reliability": exp(-showing * faults)}
    if run_time:
        values["failure_rate"] = showing * faults / run_time
    return _rough("early", values, tr("The source gives its constants no date."), *warnings)


def regression(statements: int, complexity: float = 0) -> Estimate:
    """Estimate faults as 21.1 + 0.1 x statements + 0.5 x complexity.

    The failure rate in the field is 0.001 to 0.01 times the faults a statement. The result has
    that range, and its geometric mean. The source gives the rate no unit of time.

    Parameters
    ----------
    statements : int
        The statements in the program.
    complexity : float
        The number of its internal and external links.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> round(estimators.regression(5000, 120)["total_faults"], 1)
    581.1
    """
    check_range(1, 1e11, statements=statements)
    check_amounts(complexity=complexity)
    faults = 21.1 + 0.1 * statements + 0.5 * complexity
    warnings = []
    if faults < 2 * 21.1:
        warnings.append(tr("The constant 21.1 outweighs the code, so this says little."))
    age = tr("The source gives its constants no date, and the complexity no scale.")
    unit = tr("It gives the field failure rate no unit of time, so only compare such rates.")
    low, high = (factor * faults / statements for factor in _FIELD_FACTORS)
    values = {"total_faults": faults, "field_failure_rate": sqrt(low * high)}
    rough = _rough("regression", values, f"{age} {unit}", *warnings)
    return replace(rough, intervals=rough.intervals | {"field_failure_rate": (low, high)})


def halstead(
    operators: int = 0,
    operands: int = 0,
    distinct_operators: int = 0,
    distinct_operands: int = 0,
    *,
    volume: float | None = None,
) -> Estimate:
    """Estimate faults as Halstead's volume, (N1 + N2) log2(n1 + n2), divided by 3,000.

    Parameters
    ----------
    operators, operands : int
        All occurrences of operators, N1, and of operands, N2.
    distinct_operators, distinct_operands : int
        The different operators, n1, and operands, n2.
    volume : float, optional
        The volume itself, in place of the four counts.

    References
    ----------
    M. H. Halstead, Elements of Software Science, 1977.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> estimators.halstead(volume=6000)["total_faults"]
    2.0
    """
    check_amounts(operators=operators, operands=operands, volume=volume)
    check_range(min(operators, 1), operators, distinct_operators=distinct_operators)
    check_range(min(operands, 1), operands, distinct_operands=distinct_operands)
    if volume is None:
        volume = (operators + operands) * log2(max(distinct_operators + distinct_operands, 1))
    elif operators or operands:
        raise InputError(tr("Give the four counts or the source, not both."), kind="conflict")
    values = {"total_faults": volume / HALSTEAD_VOLUME_A_FAULT, "volume": volume}
    return _rough("halstead", values, tr("The constant is Halstead's, of 1977."))


def ibm(new: int, changed: int = 0, fixed: int | None = None) -> Estimate:
    """Estimate the fixes that a release will need: 5.25 a new module, and 1.38 a changed one.

    Parameters
    ----------
    new, changed : int
        The modules that the release adds, and the old ones that it changes.
    fixed : int, optional
        The fixes made so far, which adds the faults left to the result.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> round(estimators.ibm(20, 140)["total_faults"], 1)
    298.2
    """
    check_amounts(new=new, changed=changed, fixed=fixed)
    few, many = 0.9 * new, 0.15 * new + 0.06 * changed
    total = 2 * few + 23 * many
    values, warnings = {"total_faults": total}, []
    if fixed is not None:
        values["faults_left"] = max(total - fixed, 0)
        if fixed > total:
            warnings.append(
                tr("More were fixed than it predicts, so it does not suit this release.")
            )
    values |= {"modules_with_few_fixes": few, "modules_with_many_fixes": many}
    age = tr("The constants come from one system, OS/360, of the 1960s and 70s.")
    return _rough("ibm", values, age, *warnings)


def _rough(name: str, values: dict[str, float], age: str, *warnings: str) -> Estimate:
    faults = values["total_faults"]
    return Estimate(
        name=name,
        values=values,
        intervals={"total_faults": (faults / _OFF_BY, faults * _OFF_BY)},
        assumes=tr(
            "Your code is like that of old studies. The estimate may be {factor} times off. {age}",
            factor=_OFF_BY,
            age=age,
        ),
        warnings=warnings,
    )
