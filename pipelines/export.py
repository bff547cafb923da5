"""Write model.fcm."""

from common import RESULTS, load, load_learned, run
from faultcast.tables.writing import write_bytes
from faultcast.training import outputs
from faultcast.training.export import export
from faultcast.training.settings import Settings


def main(settings: Settings) -> None:
    metrics = outputs.read_json(RESULTS, outputs.METRICS)
    model = export(load("dataset"), load("parts"), load_learned(), load("blends"), metrics)
    write_bytes(RESULTS / outputs.MODEL, model)


if __name__ == "__main__":
    run(main)
