"""Baum-Welch against brute force, hmmlearn, counting, and the model that wrote the log."""

from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from faultcast import InputError
from faultcast.reliability.architecture import analyse, load_architecture, summary
from faultcast.report.architecture.page import architecture_report

MOVES = {
    "web": {"cache": 0.5, "db": 0.2, None: 0.3},
    "cache": {"web": 0.6, "db": 0.4},
    "db": {"web": 1.0},
}
EMITS = {
    "web": {"request": 0.7, "slow": 0.3},
    "cache": {"query": 0.5, "hit": 0.5},
    "db": {"query": 0.6, "slow": 0.4},
}
SECONDS = {"web": 1.0, "cache": 0.2, "db": 5.0}


def simulated(runs, seed=0, moves=MOVES, emits=EMITS):
    generator, rows = np.random.default_rng(seed), []

    def drawn(chances):
        return list(chances)[np.searchsorted(np.cumsum([*chances.values()]), generator.random())]

    for run in range(runs):
        module = "web"
        while module:
            rows.append((run, module, drawn(emits[module]), SECONDS[module]))
            module = drawn(moves[module])
    return pd.DataFrame(rows, columns=["run", "module", "symbol", "duration"])


def model_of(emits=EMITS, known=True, moves=MOVES):
    modules = {
        name: {"emits": own if known else list(own), "failure_probability": 0.01}
        for name, own in emits.items()
    }
    modules["web"]["exit"] = 0.5
    steps = [{"from": a, "to": b} for a, row in moves.items() for b in row if b]
    return {"start": "web", "modules": modules, "transitions": steps}


def loaded(log, model=None, **options):
    return load_architecture(model or model_of(), traces=log.drop(columns="module"), **options)


def moves_of(architecture):
    return {(move.source, move.to): move for move in architecture.symbol_fit.moves}


@pytest.mark.parametrize("known", [True, False])
def test_the_model_that_wrote_the_log_is_recovered(known):
    architecture = loaded(simulated(1500), model_of(known=known))
    for (source, to), move in moves_of(architecture).items():
        assert move.probability == approx(MOVES[source][to], abs=0.03)
    for name, emits in architecture.symbol_fit.emissions.items():
        assert emits == approx(EMITS[name], abs=0.03)
    assert architecture.flow.durations == approx([*SECONDS.values()], abs=0.15)


def test_the_fit_is_hmmlearns():
    """From CategoricalHMM 0.3.3, with a further state that writes the end of each run."""
    architecture = loaded(simulated(200), model_of(known=False))
    found = {pair: move.probability for pair, move in moves_of(architecture).items()}
    assert architecture.symbol_fit.log_likelihood == approx(-1520.884884, abs=1e-4)
    assert [found["web", "cache"], found["web", "db"], found["cache", "db"]] == approx(
        [0.510352, 0.175182, 0.406674], abs=1e-4
    )


def test_the_likelihood_is_the_sum_over_every_path():
    log = simulated(60).groupby("run").filter(lambda run: len(run) < 7)
    architecture = loaded(log)
    moves = {pair: move.probability for pair, move in moves_of(architecture).items()}
    total = 0
    for _, symbols in log.groupby("run")["symbol"]:
        paths = (("web", *rest) for rest in product(MOVES, repeat=len(symbols) - 1))
        total += np.log(
            sum(
                np.prod([moves.get(pair, 0) for pair in pairwise([*path, None])])
                * np.prod([EMITS[m].get(s, 0) for m, s in zip(path, symbols, strict=True)])
                for path in paths
            )
        )
    assert architecture.symbol_fit.log_likelihood == approx(total)


def test_symbols_that_name_their_modules_give_counts_and_binomial_errors():
    emits = {name: {name.upper(): 1} for name in MOVES}
    log = simulated(100, emits=emits)
    model = {"modules": model_of(emits)["modules"]}
    hidden = analyse(loaded(log, model))
    plain = analyse(load_architecture(model, traces=log, order=1))
    assert hidden.figures.reliability == approx(plain.figures.reliability)
    assert hidden.ranges.reliability == approx(plain.ranges.reliability, abs=0.004)
    visits = (log["module"] == "web").sum()
    move, share = moves_of(hidden.architecture)["web", None], 100 / visits
    margin = 1.6449 * np.sqrt(share * (1 - share) / visits)
    assert (move.low, move.high) == approx((share - margin, share + margin), abs=1e-5)
    assert summary(hidden)["baum_welch"]["start"] == {"web": 1, "cache": 0, "db": 0}
    assert "(the run ends)" in architecture_report(hidden)


TWINS = {"web": {"request": 1}, "cache": {"query": 1}, "db": {"query": 1}}
FORK = {"web": {"cache": 0.5, "db": 0.2, None: 0.3}, "cache": {"web": 1}, "db": {"web": 1}}


@pytest.mark.parametrize(
    ("emits", "moves", "known"),
    [
        (TWINS, FORK, True),
        ({**TWINS, "cache": {"a": 0.9, "b": 0.1}, "db": {"a": 0.2, "b": 0.8}}, FORK, False),
        (TWINS, FORK | {"cache": {"web": 0.3, "cache": 0.7}, "db": {"web": 0.9, "db": 0.1}}, True),
    ],
    ids=["twins", "a mixture", "twins that can be exchanged"],
)
def test_a_log_that_cannot_identify_the_transitions_is_refused(emits, moves, known):
    with pytest.raises(InputError, match="cannot identify the transitions from 'web'") as error:
        loaded(simulated(400, moves=moves, emits=emits), model_of(emits, known, moves))
    assert error.value.kind == "insufficient_data"


def test_a_short_log_and_a_wrong_model_get_warnings():
    assert "known only roughly" in " ".join(loaded(simulated(3)).notes)
    wrong = model_of(EMITS | {"web": {"request": 0.001, "slow": 0.999}})
    assert "worse than independent" in " ".join(loaded(simulated(50), wrong).notes)


def test_a_module_that_wrote_nothing_gets_no_share():
    model = model_of(EMITS | {"mail": {"sent": 1}}, moves=MOVES | {"db": {"web": 1, "mail": 1}})
    assert "never seen to run, and get no share: mail" in " ".join(
        loaded(simulated(50), model).notes
    )


def with_web(**settings):
    model = model_of()
    return model | {"modules": model["modules"] | {"web": settings}}


@pytest.mark.parametrize(
    ("model", "symbols", "message"),
    [
        (model_of(), "request qeury", "no module `emits` 'qeury'. Did you mean 'query'"),
        (model_of(), "request hit hit", "cannot write 'hit' at step 3 of run number 1"),
        (model_of(), "request hit", "cannot end run number 1 after 'hit'"),
        (model_of(), "request " * 5001, "over 5,000 symbols"),
        (model_of() | {"order": 2}, "request", "order 1"),
        (model_of() | {"transitions": [{"from": "web", "to": "db", "rate": 1}]}, "hit", "`rate`"),
        (model_of() | {"transitions": [{"from": "web", "to": "bd"}]}, "hit", "no module 'bd'"),
        (with_web(), "request", "every module must list"),
        (with_web(emits={"request": 0.5}), "request", "sum to 0.5"),
        (with_web(emits={"request": 1, "slow": None}), "request", "every symbol, or for none"),
        (with_web(emits=[["request"]]), "request", "modules.web.emits"),
        ({"modules": {f"m{n}": {"emits": "a"} for n in range(30)}}, "a", "500 probabilities"),
        ({"modules": {"web": {}}}, "request", "lists what each module `emits`"),
    ],
    ids=range(13),
)
def test_bad_input_is_refused(model, symbols, message):
    with pytest.raises(InputError, match=message):
        load_architecture(model, traces=pd.DataFrame({"run": 1, "event": symbols.split()}))


def test_a_model_that_awaits_a_log_asks_for_it():
    with pytest.raises(InputError, match="Give --traces"):
        load_architecture(model_of())
