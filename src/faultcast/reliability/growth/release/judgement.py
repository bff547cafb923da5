"""The verdict under every reading of a history: a release must survive each guess."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.growth.assumptions import Assumption
from faultcast.reliability.growth.forecast.estimates import why_no_count
from faultcast.reliability.growth.forecast.options import GrowthOptions
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.release.backlog import Backlog, backlog_of
from faultcast.reliability.growth.release.conditions import objection_to
from faultcast.reliability.growth.release.evidence import Evidence
from faultcast.reliability.growth.release.targets import Target, TargetOutlook, prospect_of
from faultcast.reliability.growth.release.verdict import Verdict, verdict_of


@dataclass(frozen=True)
class Check:
    """An assumption, and the verdict under its alternative if the data can give one."""

    assumption: Assumption
    verdict: Verdict | None

    @property
    def allows_release(self) -> bool:
        return self.verdict is not None and self.verdict.outcome == "release"

    @property
    def text(self) -> str:
        """What follows from the alternative, and how to settle the matter."""
        own = self.assumption
        if self.verdict is None:
            outcome = tr("the data cannot show that the target is met.")
        elif self.verdict.cause == "open_blockers" and own.kind in ("severity", "state"):
            outcome = tr("the release must wait.")
        else:
            outcome = self.verdict.reason
        return tr(
            "If {alternative}, {outcome} {remedy}",
            alternative=own.alternative,
            outcome=outcome,
            remedy=own.remedy,
        )

    @property
    def full_text(self) -> str:
        assumed = self.assumption.assumed
        return tr("It is assumed that {assumed}. {otherwise}", assumed=assumed, otherwise=self.text)


def as_read(
    evidence: Evidence, target: Target, backlog: Backlog | None
) -> tuple[Verdict, TargetOutlook | None, Verdict | None]:
    """Return the verdict before any guess is checked, the outlook, and any objection."""
    prospect = objection = None
    if target and not evidence.why_no_outlook(target.faults is not None) and evidence.draws:
        prospect = prospect_of(target, evidence.draws)
    if target and not why_no_count(evidence.history, evidence.trend):
        objection = objection_to(evidence, target)
    verdict = verdict_of(evidence.history, evidence.trend, target, prospect, backlog, objection)
    return verdict, prospect, objection


def judged(
    evidence: Evidence, verdict: Verdict, target: Target
) -> tuple[Verdict, tuple[Check, ...]]:
    """Check `verdict`, which is that of the history as it was read, against each assumption."""
    checks = tuple(_check(own, evidence, target) for own in evidence.history.assumptions)
    failed = next((check for check in checks if not check.allows_release), None)
    if failed is None or verdict.cause not in ("target_met", "short_history"):
        return verdict, checks
    reason = tr(
        "a release is earned only if {assumed}. {otherwise}",
        assumed=failed.assumption.assumed,
        otherwise=failed.text,
    )
    is_cut = failed.assumption.kind == "whole"
    return Verdict("inconclusive", reason, "partial_export" if is_cut else "assumption"), checks


def verdict_alone(
    history: History, target: Target, options: GrowthOptions | None = None
) -> Verdict:
    """Return the verdict that `analyse` would, with none of the work that it does not rest on."""
    return _verdict_on(Evidence(history, options or GrowthOptions()), target)


def _verdict_on(evidence: Evidence, target: Target) -> Verdict:
    history, trend = evidence.history, evidence.trend
    with_outlook = partial(verdict_of, history, trend, target, backlog=backlog_of(history, None))
    # No forecast is needed where even a certain one would earn no release.
    verdict = with_outlook(TargetOutlook(1, 0, 0))
    if verdict.cause not in ("target_met", "short_history", "unsupportable_target"):
        return verdict
    if evidence.why_no_answer(target.faults is not None) or evidence.draws is None:
        return with_outlook(None, objection=objection_to(evidence, target))
    verdict = with_outlook(TargetOutlook(float(target.chance(evidence.draws)[0]), np.inf, np.inf))
    if verdict.cause == "target_met":
        verdict = objection_to(evidence, target) or verdict
    if verdict.cause not in ("target_met", "short_history"):
        return verdict
    return judged(evidence, verdict, target)[0]


def _check(assumption: Assumption, evidence: Evidence, target: Target) -> Check:
    if assumption.history is None:
        return Check(assumption, None)
    other = replace(target, **assumption.target)
    return Check(assumption, _verdict_on(evidence.on(assumption.history), other))
