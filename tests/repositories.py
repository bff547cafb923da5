"""Git repositories built for tests, with dates and authors of our choosing."""

import os
import subprocess
from pathlib import Path

import numpy as np

DAY = 86_400
START = 100 * 180 * DAY


def function(name, branches):
    tests = "".join(f"    if x > {n}:\n        x += {n}\n" for n in range(branches))
    return f"def {name}(x):\n{tests}    return x\n\n\n"


class Repo:
    def __init__(self, path="repo"):
        self.path = Path(path).resolve()
        self.path.mkdir()
        self.day, self.author = 0, "a"
        self.git("init", "-q", "-b", "main")

    def git(self, *arguments, **options):
        date = f"{START + int(self.day * DAY)} +0000"
        identity = {"NAME": self.author, "EMAIL": f"{self.author}@example.invalid", "DATE": date}
        environment = {
            f"GIT_{who}_{k}": v for who in ("AUTHOR", "COMMITTER") for k, v in identity.items()
        }
        environment |= {"PATH": os.environ["PATH"], "GIT_CONFIG_GLOBAL": os.devnull}
        return subprocess.check_output(
            ["git", *arguments], cwd=self.path, env=environment, text=True, **options
        ).strip()

    def append(self, path, text):
        (self.path / path).parent.mkdir(parents=True, exist_ok=True)
        with (self.path / path).open("a") as file:
            file.write(text)

    def commit(self, day, message, files=None, author="a"):
        self.day, self.author = day, author
        for path, text in (files or {}).items():
            self.append(path, text)
        self.git("add", "-A")
        self.git("commit", "-q", "--allow-empty", "-m", message)
        return self.git("rev-parse", "HEAD")


def busy_repo(path, first_day=0):
    """40 files over five years. Every fourth one draws most of the fixes, whatever its size."""
    generator, repo = np.random.default_rng(0), Repo(path)
    files = [f"pkg/part{n % 3}/m{n}.py" for n in range(40)]
    repo.commit(
        first_day - 1,
        "Start",
        {f: function(f"f{n}", generator.integers(1, 12)) for n, f in enumerate(files)},
    )
    weights = np.where(np.arange(40) % 4 == 0, 12, 1) / 150
    for step in range(260):
        is_fix = step % 2
        file = generator.choice(files, p=weights if is_fix else None)
        message = "fix: wrong result" if is_fix else "feat: more"
        repo.commit(
            first_day + 7 * step, message, {str(file): f"# step {step}\n"}, author="abc"[step % 3]
        )
    return repo
