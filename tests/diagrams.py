"""Block diagrams, and their answers by listing every state, with no help from the product."""

from itertools import product

import numpy as np
from scipy import linalg

BRIDGE = "in>A in>B A>C B>C A>D B>E C>D C>E D>out E>out"


def linked(text, junctions=(), **defaults):
    links = [link.split(">") for link in text.split()]
    names = sorted({name for link in links for name in link} - {"in", "out", *junctions})
    return {
        "defaults": defaults,
        "components": dict.fromkeys(names),
        "junctions": list(junctions),
        "links": links,
    }


def connects(model, up):
    reached, passing = {"in"}, {*up, *model["junctions"], "out"}
    while more := {b for a, b in model["links"] if a in reached and b in passing} - reached:
        reached |= more
    return "out" in reached


def random_network(seed, size):
    """Paths that cross at random, some links both ways, and sometimes a junction."""
    generator, names = np.random.default_rng(seed), [f"c{n}" for n in range(size)]
    order, links = generator.permutation(names).tolist(), set()
    for part in np.array_split(order, generator.integers(1, size // 2 + 1)):
        links |= set(zip(["in", *part], [*part, "out"], strict=True))
    for _ in range(generator.integers(size)):
        a, b = generator.choice(names, 2, replace=False)
        links |= {(a, b), (b, a)} if generator.random() < 0.3 else {(a, b)}
    return linked(
        " ".join(f"{a}>{b}" for a, b in sorted(links)), names[:1] if seed % 3 == 0 else ()
    )


def by_every_state(components, works, time, crews=None, idle=None):
    """Availability, failed, reliability and MTTF. `works` and `idle` take the set that is up."""
    names = list(components)
    # An even stage is up and an odd one down; the last is lost. Unlimited repairs go round.
    limits = [
        own.get("repairs", "unlimited" if "repair_rate" in own else 0)
        for own in components.values()
    ]
    lasts = [2 if own == "unlimited" else 2 * own + 1 for own in limits]
    states = list(product(*(range(last + 1) for last in lasts)))
    number, rates = {own: n for n, own in enumerate(states)}, np.zeros((len(states),) * 2)
    start, working, alive = np.ones(len(states)), [], []
    for row, state in enumerate(states):
        kept = {name for name, stage, last in zip(names, state, lasts, strict=True) if stage < last}
        up = {
            name
            for name, stage in zip(names, state, strict=True)
            if name in kept and stage % 2 == 0
        }
        working.append(works(up)), alive.append(works(kept))
        for place, (name, own) in enumerate(components.items()):
            lost = own.get("failure_probability", 0)
            start[row] *= {0: 1 - lost, lasts[place]: lost}.get(state[place], 0)
            if name not in kept:
                continue
            rate, stage = own.get("failure_rate", 0), state[place] + 1
            if name not in up:
                rate, stage = own["repair_rate"], stage * (limits[place] != "unlimited")
                if "crew" in own:
                    waiting = sum(
                        components[other].get("crew") == own["crew"] for other in kept - up
                    )
                    rate *= min(1, crews[own["crew"]] / waiting)
            elif idle and name in idle and idle[name](up):
                rate = own.get("standby_failure_rate", 0)
            rates[row, number[(*state[:place], stage, *state[place + 1 :])]] += rate
    rates -= np.diag(rates.sum(1))
    now, inner = start @ linalg.expm(rates * time), rates[np.ix_(working, working)]
    return {
        "availability": now[working].sum(),
        "failed": 1 - now[alive].sum(),
        "reliability": (start[working] @ linalg.expm(inner * time)).sum(),
        "mttf": np.linalg.solve(-inner.T, start[working]).sum(),
    }
