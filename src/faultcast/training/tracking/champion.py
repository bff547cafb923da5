"""Let a new version challenge the champion, and move the alias if it wins."""

import json
from typing import Any

from faultcast.messages import tr
from faultcast.scoring.model import Model
from faultcast.training.tracking import project_champion
from faultcast.training.tracking.client import read_artifact
from faultcast.training.tracking.evidence import Challenger, Champion
from faultcast.training.tracking.promotions import current_champion, move_alias
from faultcast.training.tracking.registry import version_model
from faultcast.training.tracking.rule import Decision, decide
from faultcast.training.tracking.search import load_test_rows


def contest(
    client: Any, version: str, challenger: Challenger
) -> tuple[Decision, Champion | None, str | None]:
    """Return the decision, and the champion that was challenged, with its version."""
    name = challenger.settings.track.model_name
    while True:
        holder = current_champion(client, name)
        try:
            champion = _opened(client, name, holder) if holder else None
        except ValueError:
            reason = tr("its files cannot be read, so the two were not compared.")
            return Decision(False, "not_comparable", reason), None, holder
        decision = decide(challenger, champion, project_champion.rejected(client, name))
        how = "contest" if champion else "first"
        # If another run has moved the alias meanwhile, its model is the one to beat.
        if not decision.promoted or move_alias(
            client, name, version, holder, how, decision.evidence
        ):
            return decision, champion, holder


def announcement(decision: Decision, version: str, holder: str | None) -> str:
    values = {"version": version, "champion": holder, "reason": decision.reason}
    if decision.promoted:
        return tr("Version {version} is now the champion: {reason}", **values)
    if holder:
        return tr(
            "Version {version} is held back. Version {champion} stays the champion: {reason}",
            **values,
        )
    return tr("Version {version} is held back, and there is no champion yet: {reason}", **values)


def _opened(client: Any, name: str, version: str) -> Champion:
    registered = client.get_model_version(name, version)
    model = version_model(client, registered, f"models:/{name}/{version}")
    identity = project_champion.identity(client, name, version)
    if not isinstance(model, Model):
        return Champion(model=model, seen={}, **identity)
    seen = json.loads(read_artifact(client, registered.run_id, project_champion.SEEN_ROWS) or "")
    tested = load_test_rows(client, registered.run_id)
    earlier = set(project_champion.champions(client, name)) - {version}
    digests = frozenset(
        digest
        for other in earlier
        for digest in project_champion.training_digests(client, name, other).values()
    )
    return Champion(model=model, seen=seen, tested=tested, earlier_data=digests, **identity)
