"""Write the report, log the run to MLflow and register the model."""

from common import RESULTS, load, run
from faultcast.cli.console import note
from faultcast.training.settings import Settings
from faultcast.workflow import track_outputs, write_report


def main(settings: Settings) -> None:
    write_report(RESULTS)
    if settings.track.enabled:
        tracked = track_outputs(load("dataset"), RESULTS, settings)
        note(f"Tracked as {tracked.model_uri}. {tracked.reason}")
    note(f"The model and its report are in {RESULTS}/.")


if __name__ == "__main__":
    run(main)
