"""The verdict under every reading of a history: a release must survive each guess."""

from dataclasses import dataclass, replace

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.growth.assumptions import Assumption
from faultcast.reliability.growth.forecast.combination import combined_draws
from faultcast.reliability.growth.forecast.prior import Prior
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.release.backlog import backlog_of
from faultcast.reliability.growth.release.targets import Target, TargetOutlook
from faultcast.reliability.growth.release.verdict import Verdict, verdict_of
from faultcast.reliability.growth.trend import trend_of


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


def judged(
    history: History, verdict: Verdict, target: Target, prior: Prior | None = None, seed: int = 0
) -> tuple[Verdict, tuple[Check, ...]]:
    """Check `verdict`, which is that of the history as it was read, against each assumption."""
    checks = tuple(_check(own, target, prior, seed) for own in history.assumptions)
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
    history: History, target: Target, prior: Prior | None = None, seed: int = 0
) -> Verdict:
    """Return the verdict that `analyse` would, with none of the work that it does not rest on."""
    trend, backlog = trend_of(history), backlog_of(history, None)
    # No forecast is needed where even a certain one would earn no release.
    verdict = verdict_of(history, trend, target, TargetOutlook(1, 0, 0), backlog)
    if verdict.cause in ("target_met", "short_history", "unsupportable_target"):
        chance = float(target.chance(combined_draws(history, prior, seed))[0])
        verdict = verdict_of(history, trend, target, TargetOutlook(chance, np.inf, np.inf), backlog)
    if verdict.cause not in ("target_met", "short_history"):
        return verdict
    return judged(history, verdict, target, prior, seed)[0]


def _check(assumption: Assumption, target: Target, prior: Prior | None, seed: int) -> Check:
    if assumption.history is None:
        return Check(assumption, None)
    other = replace(target, **assumption.target)
    return Check(assumption, verdict_alone(assumption.history, other, prior, seed))
