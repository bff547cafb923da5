"""Time the history pass, `score` and `review` beside git, repowise and Python's own start.

Usage: repository_time.py commands REPO [--repowise]
       repository_time.py review REPO OTHER_SRC
       repository_time.py scale COMMITS [DIR]

`commands` works in a clone of REPO. `review` compares the CPU time of a warm review with that of
another checkout's src folder. `scale` generates a history of that length, or reuses DIR.
"""

import os
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import FAULTCAST, header, quickest, row, run
from repository_peer import OFFLINE, REPOWISE

GIT_LOG = ["git", "log", "--first-parent", "-m", "-p", "-U0", "-M"]
IMPORTS = [sys.executable, "-c", "import pandas, onnxruntime"]
_MAX_PEER_RATIO = 5
PASS = """
import gc, pathlib
from faultcast.code.git.repository import Repository
from faultcast.code.history.loading import load_history
from faultcast.code.history.state import HistorySettings
gc.set_threshold(200_000, 20, 100)  # As the faultcast program does.
repository = Repository.at(pathlib.Path())
load_history(repository, repository.commit(), HistorySettings())
"""


def cold(command):
    shutil.rmtree(os.environ["FAULTCAST_CACHE"], ignore_errors=True)
    return run(command)


def report(name, seconds, against, baseline, gigabytes=None):
    memory = "" if gigabytes is None else f"{gigabytes:.2f}"
    row(name, f"{seconds:.2f}", memory, f"{against}, {baseline:.2f} s", f"{seconds / baseline:.2f}")


def commit_an_edit():
    """Edit the source file that the latest commits touched most."""
    names = subprocess.check_output(["git", "log", "-200", "--format=", "--name-only"], text=True)
    sources = [n for n in names.split() if n.endswith((".py", ".rb", ".ts")) and Path(n).exists()]
    products = [name for name in sources if "test" not in name and "spec" not in name]
    with Path(max(products, key=products.count)).open("a") as file:
        file.write("value = 1\n")
    identity = ("-c", "user.name=a", "-c", "user.email=a@example.invalid")
    subprocess.run(["git", *identity, "commit", "-qam", "Set a value"], check=True)


def commands(with_repowise):
    git = run(GIT_LOG).seconds
    history = cold([sys.executable, "-c", PASS])
    report("The history pass, cold", history.seconds, "`git log`", git, history.gigabytes)
    commits = cold([*FAULTCAST, "review", "--commits", "HEAD", "--format", "csv"])
    score = cold([*FAULTCAST, "score", "."])
    report("`score`, cold", score.seconds, "`git log`", git, score.gigabytes)
    name = "`review --commits HEAD`, cold"
    report(name, commits.seconds, "Cold `score`", score.seconds, commits.gigabytes)
    imports, warm = quickest(IMPORTS, 5), {"score": [], "review": []}
    for command, arguments in (("score", ["."]), ("review", ["--base", "HEAD~1"])) * 3:
        commit_an_edit()
        warm[command].append(quickest([*FAULTCAST, command, *arguments], 1))
    for command, seconds in warm.items():
        name = f"`{command}`, after one new commit"
        report(name, min(seconds), "`import pandas, onnxruntime`", imports)
    if with_repowise:
        # It can take many minutes, so it is stopped once the ratio is plain.
        limit = ["timeout", str(round(_MAX_PEER_RATIO * score.seconds))]
        started = time.perf_counter()
        done = subprocess.run([*limit, *REPOWISE], env=os.environ | OFFLINE, capture_output=True)
        name = {0: "`repowise health`", 124: "`repowise health`, stopped"}[done.returncode]
        report("`score`, cold", score.seconds, name, time.perf_counter() - started)


def warm_review(other):
    """The two take turns on each of several new commits, each with its own cache."""
    cache, own = os.environ["FAULTCAST_CACHE"], os.environ.get("PYTHONPATH", "")
    seconds = {own: [], other: []}
    for _ in range(4):
        commit_an_edit()
        for number, source in enumerate(seconds):
            os.environ.update(PYTHONPATH=source, FAULTCAST_CACHE=f"{cache}{number}")
            before = sum(os.times()[2:4])
            run([*FAULTCAST, "review", "--base", "HEAD~2"])
            seconds[source].append(sum(os.times()[2:4]) - before)
    report("`review`, warm, CPU", min(seconds[own][1:]), other, min(seconds[other][1:]))


def generate(commits):
    """A file for each 20 commits. A commit edits one to three, and the busiest get most edits."""
    generator, files = random.Random(0), []

    def function():
        number = generator.getrandbits(40)
        body = [
            f"    value_{number} = step(value, {generator.getrandbits(30)})\n" for _ in range(8)
        ]
        return [f"def f{number}(value):\n", "    if value:\n        return 0\n", *body]

    subprocess.run(["git", "init", "-qb", "main"], check=True)
    with subprocess.Popen(["git", "fast-import", "--quiet"], stdin=subprocess.PIPE) as git:
        for number in range(commits):
            count = generator.randint(1, 3) if files else 0
            edited = {int(len(files) * generator.random() ** 2) for _ in range(count)}
            for at in edited:
                start = generator.randrange(len(files[at]) // 10) * 10 + 2
                files[at][start : start + 3] = function()[2:5]
            if number % 20 == 0:
                edited.add(len(files))
                files.append([line for _ in range(12) for line in function()])
            message = "fix: wrong value" if generator.random() < 0.3 else "feat: more"
            who = f"a <a{number % 50}@example.invalid> {1_200_000_000 + 4000 * number} +0000"
            text = f"commit refs/heads/main\ncommitter {who}\ndata {len(message)}\n{message}\n"
            for at in edited:
                content = "".join(files[at])
                text += f"M 100644 inline p{at // 40}/m{at}.py\ndata {len(content)}\n{content}\n"
            git.stdin.write(text.encode())
    subprocess.run(["git", "reset", "-q", "--hard"], check=True)


def scale():
    git = run(GIT_LOG).seconds
    history, score = cold([sys.executable, "-c", PASS]), run([*FAULTCAST, "score", "."])
    report("The history pass, cold", history.seconds, "`git log`", git, history.gigabytes)
    report("`score`, with that history cached", score.seconds, "`git log`", git, score.gigabytes)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        os.environ["FAULTCAST_CACHE"] = f"{scratch}/cache"
        header("Command", "Seconds", "Peak GB", "Baseline", "Ratio")
        if sys.argv[1] in ("commands", "review"):
            subprocess.run(["git", "clone", "-q", sys.argv[2], f"{scratch}/clone"], check=True)
            os.chdir(f"{scratch}/clone")
            if sys.argv[1] == "review":
                warm_review(sys.argv[3])
            else:
                commands("--repowise" in sys.argv)
        else:
            folder = Path(sys.argv[3] if len(sys.argv) > 3 else f"{scratch}/generated")
            folder.mkdir(exist_ok=True)
            os.chdir(folder)
            if not Path(".git").exists():
                generate(int(sys.argv[2]))
            scale()
