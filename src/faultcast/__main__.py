import gc
import sys


def main() -> None:
    # Importing makes no garbage, and looking for it would slow start-up.
    gc.disable()
    try:
        from faultcast.cli.main import main as run
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
    gc.enable()
    try:
        run()
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        sys.exit(2)  # Python's own code would be 1, which says that a gate failed.


if __name__ == "__main__":
    main()
