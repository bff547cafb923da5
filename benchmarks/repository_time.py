"""Time the history pass, `score` and `review` beside git, repowise and Python's own start.

Usage: repository_time.py commands REPO [--repowise]
       repository_time.py files [DIR]
       repository_time.py scale COMMITS [DIR]

`commands` works in a clone of REPO. `files` compares generated repositories of 2,000 and 20,000
files, by CPU time. `scale` generates a history of that length. Both reuse what they find in DIR.
"""

import os
import random
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import generated_repository
from harness import FAULTCAST, header, quickest, row, run
from repository_peer import OFFLINE, REPOWISE

GIT_LOG = ["git", "log", "--first-parent", "-m", "-p", "-U0", "-M"]
IMPORTS = [sys.executable, "-c", "import pandas, onnxruntime"]
IDENTITY = ("-c", "user.name=a", "-c", "user.email=a@example.invalid")
_MAX_PEER_RATIO = 5
PASS = """
import gc, pathlib
from faultcast.code.git.repository import Repository
from faultcast.code.history.loading import load_history
from faultcast.code.history.state import HistorySettings
gc.set_threshold(500_000, 20, 100)  # As the faultcast program does.
repository = Repository.at(pathlib.Path())
load_history(repository, repository.commit(), HistorySettings())
"""
# A process inherits its parent's peak of memory, so a small one starts the command.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


def cold(command, measure=run):
    shutil.rmtree(os.environ["FAULTCAST_CACHE"], ignore_errors=True)
    return measure(command)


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
    run_git(Path(), "commit", "-qam", "Set a value")


def commands(with_repowise):
    timed = {
        "`git log`": GIT_LOG,
        "The history pass, cold": [sys.executable, "-c", PASS],
        "`review --commits HEAD`, cold": [*FAULTCAST, "review", "--commits", "HEAD", "--json"],
        "`score --format csv`, cold": [*FAULTCAST, "score", ".", "--format", "csv"],
        "`score`, cold": [*FAULTCAST, "score", "."],
    }
    # The commands take turns, so that a busy spell of the machine slows them alike.
    rounds = [
        [cold(command, partial(quickest, times=1)) for command in timed.values()] for _ in range(5)
    ]
    git, *_, score = medians = [*map(median, zip(*rounds, strict=True))]
    for (name, command), seconds in [*zip(timed.items(), medians, strict=True)][1:]:
        report(name, seconds, "`git log`", git, cold(command).gigabytes)
    imports, warm = quickest(IMPORTS, 5), {"score": [], "review": []}
    for command, arguments in (("score", ["."]), ("review", ["--base", "HEAD~1"])) * 3:
        commit_an_edit()
        warm[command].append(quickest([*FAULTCAST, command, *arguments], 1))
    for command, seconds in warm.items():
        name = f"`{command}`, after one new commit"
        report(name, min(seconds), "`import pandas, onnxruntime`", imports)
    if with_repowise:
        # It can take many minutes, so it is stopped once the ratio is plain.
        limit = ["timeout", str(round(_MAX_PEER_RATIO * score))]
        started = time.perf_counter()
        done = subprocess.run([*limit, *REPOWISE], env=os.environ | OFFLINE, capture_output=True)
        name = {0: "`repowise health`", 124: "`repowise health`, stopped"}[done.returncode]
        report("`score`, cold", score, name, time.perf_counter() - started)


def cost(command, folder):
    """Return the CPU seconds of a command and its children, and the peak MB of the largest."""
    said = subprocess.check_output([sys.executable, "-S", "-c", LAUNCHER, *command], cwd=folder)
    seconds, peak = map(float, said.split())
    return seconds, peak / (1024 if sys.platform == "linux" else 1024**2)


def run_git(folder, *arguments):
    subprocess.run(["git", *IDENTITY, *arguments], cwd=folder, check=True)


def edit(folder, number):
    """Add three new lines to a function in each of two files."""
    for file in sorted(folder.glob("service0/user/*.py"))[number % 4 :][:2]:
        first, *rest = file.read_text().splitlines(keepends=True)
        added = [f"    {name} = {time.time_ns()}\n" for name in "abc"]
        file.write_text("".join([first, *added, *rest]))


def warm_reviews(folder, number):
    """Yield the cost of reviewing an edit at each step, none of which has been reviewed before."""
    review = [*FAULTCAST, "review", "--json"]
    edit(folder, number)
    yield "An uncommitted edit", cost(review, folder)
    edit(folder, number)
    run_git(folder, "add", "-A")
    yield "Staged changes", cost([*review, "--staged"], folder)
    run_git(folder, "switch", "-qC", "topic")
    edit(folder, number)
    run_git(folder, "commit", "-qam", "Set values")
    yield "A committed branch", cost(review, folder)
    run_git(folder, "switch", "-qC", "main")
    edit(folder, number + 1)
    yield "An edit, after the base moved on", cost(review, folder)


def files(parent):
    small, large = folders = [parent / f"files-{count}" for count in (2000, 20_000)]
    for folder, count in zip(folders, (2000, 20_000), strict=True):
        if not folder.exists():
            generated_repository.generate(folder, count, 3000)
    time_scores(large, parent / "report.html")
    time_reviews([small, large])


def time_reviews(folders):
    """Each figure is the least of three rounds, in which the repositories take turns."""
    reviews, imports = defaultdict(list), []
    for folder in folders:
        edit(folder, 0)
        cost([*FAULTCAST, "review"], folder)
    for number in range(3):
        imports.append(cost(IMPORTS, None)[0])
        for (name, one), (_, other) in zip(
            *(warm_reviews(f, number) for f in folders), strict=True
        ):
            reviews[name].append((*one, *other))
    header(
        "Warm `review`", "2,000 files", "20,000 files", "CPU ratio", "Memory ratio", "To imports"
    )
    for name, rounds in reviews.items():
        cpu, size, more_cpu, more_size = map(min, zip(*rounds, strict=True))
        costs = (f"{cpu:.2f} s, {size:.0f} MB", f"{more_cpu:.2f} s, {more_size:.0f} MB")
        ratios = (more_cpu / cpu, more_size / size, cpu / min(imports))
        row(name, *costs, *(f"{ratio:.2f}" for ratio in ratios))


def time_scores(large, page):
    score, scores = [*FAULTCAST, "score", "."], defaultdict(list)
    commands = {"": score, " --report": [*score, "--report", str(page)]}
    cold_score = cost(commands[" --report"], large)
    for number in range(2):
        for flag, command in commands.items():
            edit(large, number)
            scores[f"`score{flag}`, after an edit"].append(cost(command, large))
            run_git(large, "commit", "-qam", "Set values")
            scores[f"`score{flag}`, after a commit"].append(cost(command, large))
    header("At 20,000 files", "CPU seconds", "Peak MB", "Share of cold")
    for name, rounds in {"`score --report`, cold": [cold_score], **scores}.items():
        cpu, size = map(min, zip(*rounds, strict=True))
        row(name, f"{cpu:.2f}", f"{size:.0f}", f"{cpu / cold_score[0]:.3f}")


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
        if sys.argv[1] == "files":
            files(Path(sys.argv[2] if len(sys.argv) > 2 else scratch).resolve())
            sys.exit()
        header("Command", "Seconds", "Peak GB", "Baseline", "Ratio")
        if sys.argv[1] == "commands":
            subprocess.run(["git", "clone", "-q", sys.argv[2], f"{scratch}/clone"], check=True)
            os.chdir(f"{scratch}/clone")
            commands("--repowise" in sys.argv)
        else:
            folder = Path(sys.argv[3] if len(sys.argv) > 3 else f"{scratch}/generated")
            folder.mkdir(exist_ok=True)
            os.chdir(folder)
            if not Path(".git").exists():
                generate(int(sys.argv[2]))
            scale()
