"""Turn one project's out-of-fold scores into a failure rate and R(t)."""

from common import RESULTS, run
from faultcast.cli.console import show
from faultcast.report.outlook import outlook_listing
from faultcast.tables.writing import write_json
from faultcast.training import outputs
from faultcast.training.outlook import outlook
from faultcast.training.settings import Settings


def main(settings: Settings) -> None:
    predictions = outputs.read_predictions(RESULTS / outputs.PREDICTIONS)
    protocol = outputs.read_json(RESULTS, outputs.METRICS)["protocol"]
    result = outlook(predictions, protocol, settings.reliability)
    write_json(RESULTS / outputs.RELIABILITY, result)
    show(outlook_listing(result))


if __name__ == "__main__":
    run(main)
