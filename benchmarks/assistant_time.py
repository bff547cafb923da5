"""How long the MCP server takes to answer a repeated question, beside a warm `review`.

Usage: assistant_time.py REPO...

Each repository is cloned, and its last five commits are reviewed. Times are of the
processor, with that of git and of the client included.
"""

import asyncio
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from mcp import Client, StdioServerParameters

import faultcast
from harness import FAULTCAST, header, row

BASE, REPEATS = "HEAD~5", 20


def processor_time() -> float:
    """Count this process, the children that have ended, and those that still run."""
    own = psutil.Process()
    return sum(sum(process.cpu_times()[:4]) for process in (own, *own.children(recursive=True)))


def cost(work: Callable[[], object]) -> float:
    work()
    started = processor_time()
    work()
    return processor_time() - started


async def repeated_questions(clone: Path) -> dict[str, float]:
    command, *arguments = (*FAULTCAST, "mcp", str(clone))
    server = StdioServerParameters(command=command, args=arguments, env=dict(os.environ))
    seconds = {}
    async with Client(server) as client:
        for tool, given in {"risk": {}, "review": {"base": BASE}, "tests": {}}.items():
            assert not (await client.call_tool(tool, given)).is_error
            await client.call_tool(tool, given)
            started = processor_time()
            for _ in range(REPEATS):
                await client.call_tool(tool, given)
            seconds[tool] = (processor_time() - started) / REPEATS
    return seconds


def measure(path: str, clone: Path) -> None:
    subprocess.run(["git", "clone", "--quiet", "--shared", path, clone], check=True)
    command = [*FAULTCAST, "review", clone, "--base", BASE]
    warm = cost(lambda: subprocess.run(command, check=True, capture_output=True))
    within = cost(lambda: faultcast.review(clone, BASE))
    slowest = max(asyncio.run(repeated_questions(clone)).values())
    files = subprocess.check_output(["git", "-C", clone, "ls-files"]).count(b"\n")
    row(Path(path).resolve().name, files, warm, within, slowest, slowest / warm, slowest / within)


def main(*paths: str) -> None:
    times = ("Warm `review`, s", "Warm `faultcast.review()`, s", "Slowest repeated tool, s")
    header("Repository", "Files", *times, "Share of the command", "Share of the function")
    for path in paths:
        with TemporaryDirectory() as folder:
            measure(path, Path(folder, "clone"))


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
