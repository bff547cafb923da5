"""Start Python programs by forking a process that has imported the large libraries already.

A test that runs a command would otherwise spend most of its time on those imports. The program
still gets a process of its own, with the caller's streams, folder and environment, and imports
faultcast's modules afresh. Tests of signals, of start-up and of missing libraries do not use this.

As `warm_python.py SOCKET ARGUMENT...` it stands in for `python ARGUMENT...`.
"""

import json
import os
import socket
import sys

LIBRARIES = (
    *("faultcast.telemetry", "pandas", "pyarrow.compute", "pyarrow.parquet", "scipy.stats"),
    *("pydantic.main", "ruamel.yaml", "rich.table", "typer", "jinja2", "plotly.graph_objects"),
    *("sklearn.ensemble", "sklearn.feature_selection", "lightgbm", "mlflow"),
    *("mlflow.store.tracking.sqlalchemy_store", "dvc.cli.parser", "dvc.repo", "dvc.scm"),
)


def ask(address, arguments):
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(address)
        socket.send_fds(connection, [b"\n"], [0, 1, 2])
        connection.sendall(json.dumps([os.getcwd(), dict(os.environ), arguments]).encode())  # noqa: PTH109
        connection.shutdown(socket.SHUT_WR)
        return int(connection.recv(16))


def serve(address):
    """Return a program's arguments in each forked child. The server ends when its stdin closes."""
    import gc
    import select
    import signal
    from importlib import import_module

    inherited = dict(os.environ)
    for name in LIBRARIES:
        import_module(name)
    set_by_imports = dict(os.environ.items() - inherited.items())
    gc.freeze()
    listener = socket.create_server(address, family=socket.AF_UNIX)
    # The server waits for no program, since one may start another.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    print("ready", flush=True)
    while listener in select.select([listener, sys.stdin], [], [])[0]:
        connection = listener.accept()[0]
        if os.fork():
            connection.close()
            continue
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        if program := os.fork():
            connection.sendall(b"%d" % os.waitstatus_to_exitcode(os.waitpid(program, 0)[1]))
            os._exit(0)
        for number, stream in enumerate(socket.recv_fds(connection, 1, 3)[1]):
            os.dup2(stream, number)
            os.close(stream)
        with listener, connection, connection.makefile("rb") as request:
            folder, environment, arguments = json.load(request)
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(set_by_imports | environment)
        return arguments
    sys.exit()


def run(arguments):
    import runpy
    from pathlib import Path

    is_module = arguments[0] == "-m"
    sys.argv = arguments[is_module:]
    sys.path[0] = str(Path.cwd() if is_module else Path(arguments[0]).resolve().parent)
    if is_module:
        runpy.run_module(arguments[1], run_name="__main__", alter_sys=True)
    else:
        runpy.run_path(arguments[0], run_name="__main__")


if __name__ == "__main__":
    sys.exit(ask(sys.argv[1], sys.argv[2:]) if sys.argv[2:] else run(serve(sys.argv[1])))
