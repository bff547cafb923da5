"""A chain's solution as plain values for strict JSON."""

from typing import Any

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.chains.analysis import ChainResult
from faultcast.reliability.json_values import json_result
from faultcast.reliability.rate_arguments import MAY_NEVER_FAIL
from faultcast.reliability.time_units import HOURS_A_YEAR


def summary(result: ChainResult) -> dict[str, Any]:
    """Return what `faultcast chain --json` prints.

    Examples
    --------
    >>> from faultcast.reliability import chains
    >>> steps = [{"from": "ok", "to": "out", "rate": 1}, {"from": "out", "to": "ok", "rate": 9}]
    >>> model = chains.load_chain({"up": ["ok"], "down": ["out"], "transitions": steps})
    >>> round(chains.summary(chains.analyse(model))["steady_availability"], 6)
    0.9
    """
    model, named = result.model, result.model.named
    curves = {
        "availability": result.chance("working"),
        "down": result.chance("down"),
        "failed": result.chance("failed"),
        "reliability": result.reliability,
    }
    columns = zip(named.names, named.types, result.probabilities[-1], result.steady, strict=True)
    outage = result.steady @ ~named.mask("working")
    steady = 1 - outage if outage < 0.5 else result.steady @ named.mask("working")
    return json_result(
        illustrative=model.document.illustrative,
        time_unit=model.document.time_unit,
        time=result.times[-1],
        **{name: curve[-1] for name, curve in curves.items()},
        mttf=result.mttf,
        steady_availability=steady,
        downtime_hours_a_year=outage * HOURS_A_YEAR,
        undefined={"mttf": tr(MAY_NEVER_FAIL)} if np.isinf(result.mttf) else {},
        parameters=model.parameters,
        states=[
            dict(zip(("name", "type", "probability", "steady"), state, strict=True))
            for state in columns
        ],
        curves={"time": result.times, **curves},
    )
