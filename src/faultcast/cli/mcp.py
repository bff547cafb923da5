"""faultcast mcp"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from faultcast.cli import options
from faultcast.cli.console import note
from faultcast.errors import lacking
from faultcast.messages import tr


def mcp(
    repository: Annotated[Path, Argument(metavar="[REPO]", help="A git repository.")] = Path(),
    settings: options.UseSettings = True,
) -> None:
    """Answer a coding assistant's questions about a repository.

    It is a Model Context Protocol server on stdin and stdout, which the assistant starts. Its three
    tools only read: the risk and earlier fixes of some code, a review of the work tree, and the
    tests to run.

    \b
    Example:
      faultcast mcp path/to/repository
    """
    import sys

    from faultcast.mcp.advisor import Advisor

    try:
        from faultcast.mcp.server import create_server
    except ImportError:  # The SDK is absent, or is of its first major version.
        raise lacking("mcp") from None

    server = create_server(Advisor(repository, settings))
    if sys.stdin.isatty():
        note(tr("This waits for an assistant. Add the command to its MCP servers. Ctrl-D ends it."))
    server.run()
