"""faultcast serve"""

import logging
from pathlib import Path
from typing import Annotated

from typer import Option

from faultcast.cli.console import note
from faultcast.errors import InputError, require


def serve(
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes a free one.")] = 8050,
    browser: Annotated[bool, Option(help="Open the page, when run from a terminal.")] = True,
) -> None:
    """Draw, analyse and compare in the browser.

    \b
    Example:
      faultcast serve --port 8050
    """
    import socket
    import sys
    import webbrowser

    require("workbench", "flask")
    from werkzeug.serving import make_server

    from faultcast.workbench.app import create_app

    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError:
        raise InputError(
            f"Port {port} is taken, or not allowed. Give another with --port."
        ) from None
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    port = listener.getsockname()[1]
    server = make_server(
        "127.0.0.1", port, create_app(Path.cwd()), threaded=True, fd=listener.fileno()
    )
    note(
        f"The workbench is at http://127.0.0.1:{port}/ and reads only this folder. Ctrl-C ends it."
    )
    if browser and sys.stderr.isatty():
        webbrowser.open(f"http://127.0.0.1:{port}/")
    server.serve_forever()
