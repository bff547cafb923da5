"""What a release must also meet under `--model` or `--require-sufficiency`."""

from faultcast.messages import N_, tr
from faultcast.reliability.growth.forecast.backtest import CLEARLY_LOWER_ERROR, COMBINED
from faultcast.reliability.growth.forecast.single_model import ModelForecast
from faultcast.reliability.growth.release.evidence import Evidence
from faultcast.reliability.growth.release.sufficiency import Sufficiency
from faultcast.reliability.growth.release.targets import Target
from faultcast.reliability.growth.release.verdict import Verdict, shortness
from faultcast.reliability.growth.units import percent

_FIT_LEVEL = 0.05
_MIN_TRIALS = 3


def objection_to(evidence: Evidence, target: Target) -> Verdict | None:
    """Return the verdict that replaces a release, if there is one."""
    return _to_model(evidence, target) or _to_sufficiency(evidence, target)


def doubts_of(evidence: Evidence) -> list[str]:
    """Return the reasons not to trust the chosen model's figures, whatever the target.

    A poor back-test only warns. Once the default forecast agrees, it foretells no wrong release.
    """
    if (model := evidence.model) is None:
        return []
    why, tried = evidence.why_no_answer(needs_total=False), evidence.model_backtest
    doubts = [*([f"{why}."] if why else []), *_misfits(model)]
    if len(tried.trials) < _MIN_TRIALS:
        doubts.append(tr("The history is too short to back-test {name}.", name=model.name))
    elif tried.errors[model.name] > tried.errors[COMBINED] + CLEARLY_LOWER_ERROR:
        template = N_("In the back-test, {name} did clearly worse than the default forecast.")
        doubts.append(tr(template, name=model.name))
    return doubts


def sufficiency_given(evidence: Evidence, target: Target, verdict: Verdict) -> Sufficiency:
    return evidence.sufficiency.given(verdict.outcome == "release" if target else None)


def _to_model(evidence: Evidence, target: Target) -> Verdict | None:
    if evidence.options.model is None:
        return None
    if why := evidence.why_no_answer(target.faults is not None):
        reason = tr("{why}, so it cannot judge the target. Choose another --model.", why=why)
        return Verdict("inconclusive", reason, "no_estimate")
    if evidence.model and (misfits := _misfits(evidence.model)):
        return Verdict("inconclusive", misfits[0], "poor_fit")
    # One model's probability leaves out the chance that the model is wrong.
    chance = evidence.default_chance(target)
    if chance >= target.confidence and not shortness(evidence.history, target, chance):
        return None
    reason = tr(
        "{name} alone finds the target met, but the default forecast, which allows for other "
        "models, puts its chance at {chance}. A release needs both.",
        name=evidence.options.model_name,
        chance=percent(chance),
    )
    return Verdict("inconclusive", reason, "models_disagree")


def _misfits(model: ModelForecast) -> list[str]:
    reasons: list[str] = []
    if model.checks and model.checks.ks_p < _FIT_LEVEL:
        reasons.append(
            tr(
                "{name} does not fit this history: it strays from the failures found by "
                "{distance:.0%} of their total (Kolmogorov-Smirnov p = {p:.2g}).",
                name=model.name,
                distance=model.checks.ks,
                p=model.checks.ks_p,
            )
        )
    if model.leaves_no_fault:
        template = N_("{name} fits best with no fault left, which rules out any further failure.")
        reasons.append(tr(template, name=model.name))
    return reasons


def _to_sufficiency(evidence: Evidence, target: Target) -> Verdict | None:
    if not target.require_sufficiency or (found := evidence.sufficiency).outcome == "sufficient":
        return None
    if found.outcome == "insufficient":
        reason = tr("the target is met, but testing is not sufficient: {why}.", why=found.reason)
        return Verdict("keep testing", reason, "insufficient_testing")
    reason = tr(
        "the target is met, but nothing shows that testing is sufficient: {why}.", why=found.reason
    )
    return Verdict("inconclusive", reason, "unknown_sufficiency")
