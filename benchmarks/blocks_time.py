"""Block diagrams beside RePyability, and the largest diagrams and chains."""

import json
import time
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from faultcast.reliability.blocks import analyse, load_system
from faultcast.reliability.coherent.solver import Solver
from harness import FAULTCAST, header, row, run

AT = np.array([100.0])


def diagram(links: list, **defaults: object) -> dict:
    generator = np.random.default_rng(0)
    names = dict.fromkeys(name for link in links for name in link if name not in ("in", "out"))
    rates = {name: {"failure_rate": generator.uniform(2e-4, 2e-3)} for name in names}
    return {"defaults": defaults, "components": rates, "links": links}


def groups(count: int, width: int = 4, **defaults: object) -> dict:
    columns = [["in"], *([f"g{c}_{r}" for r in range(width)] for c in range(count)), ["out"]]
    return diagram([(a, b) for one, two in pairwise(columns) for a in one for b in two], **defaults)


def mesh(width: int = 8, length: int = 50) -> dict:
    links = [("in", f"m0_{r}") for r in range(width)]
    for c, r, step in np.ndindex(length - 1, width, 2):
        links.append((f"m{c}_{r}", f"m{c + 1}_{(r + step) % width}"))
    return diagram(links + [(f"m{length - 1}_{r}", "out") for r in range(width)])


def random_diagram(seed: int) -> dict:
    generator = np.random.default_rng(seed)
    names = [f"c{n}" for n in range(generator.integers(3, 13))]
    links = {(generator.choice(["in", *names[:n]]), name) for n, name in enumerate(names)}
    links |= {(name, generator.choice([*names[n + 1 :], "out"])) for n, name in enumerate(names)}
    return diagram([(str(a), str(b)) for a, b in sorted(links)])


def ours(model: dict) -> float:
    return float(Solver(load_system(model)).reliability(AT).holds[0])


def theirs(model: dict) -> float:
    from repyability import NonRepairableRBD
    from surpyval import Exponential

    lives = {
        n: Exponential.from_params([c["failure_rate"]]) for n, c in model["components"].items()
    }
    return float(np.ravel(NonRepairableRBD(model["links"], lives).sf(AT))[0])


def quickest(work: partial, times: int = 3) -> float:
    seconds = []
    for _ in range(times):
        started = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - started)
    return min(seconds)


def main(scratch: Path) -> None:
    gap = max(abs(ours(model) - theirs(model)) for model in map(random_diagram, range(200)))
    print(f"Greatest difference from RePyability on 200 random diagrams: {gap:.1e}")
    header(
        "R(t) from links", "faultcast, s", "RePyability, s", "Ratio", "Difference", "All figures, s"
    )
    for name, model in {"250 groups of 4": groups(250), "8 by 50 mesh": mesh()}.items():
        seconds, peer = (quickest(partial(solve, model)) for solve in (ours, theirs))
        whole = quickest(partial(lambda m: analyse(load_system(m), time=100), model), 1)
        row(
            name,
            seconds,
            peer,
            f"{seconds / peer:.2f}",
            f"{abs(ours(model) - theirs(model)):.0e}",
            f"{whole:.1f}",
        )

    repaired = load_system(groups(250, repair_rate=0.05, repairs=3))
    seconds = quickest(partial(Solver(repaired).availability, np.linspace(0, 1000, 101)), 1)
    print(f"\nAvailability at 101 times of 1,000 components with 3 repairs each: {seconds:.2f} s")

    header("Command", "Seconds", "GB", "Method of R(t)")
    for name, model in {
        "10,000 components": groups(2500),
        "1,000 components, 3 repairs each": groups(250, repair_rate=0.05, repairs=3),
        "20 unlike in parallel, repaired": groups(1, 20, repair_rate=0.01),
        "The mesh, repaired": mesh() | {"defaults": {"repair_rate": 0.05}},
    }.items():
        (scratch / "model.json").write_text(json.dumps(model))
        command = [*FAULTCAST, "blocks", scratch / "model.json", "--time", 100, "--json"]
        cost = run(command, out=scratch / "out.json")
        method = json.loads((scratch / "out.json").read_text())["methods"].get("reliability")
        row(name, f"{cost.seconds:.1f}", f"{cost.gigabytes:.1f}", method)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
