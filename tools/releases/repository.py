"""A git repository that is the same on every machine. Stored scores rest on it: never edit it."""

import subprocess
from pathlib import Path
from random import Random

_START, _DAY = 1_500_000_000, 86_400
_FILES, _FUNCTIONS, _STEPS = 24, 3, 300


def write_repository(path: Path, seed: int = 0) -> None:
    """Write four years of features and fixes. A fix rewrites the last line of a recent feature."""
    # Of Random's methods, only `random` gives the same numbers in every version of Python.
    draw = Random(seed).random
    bodies = [
        [[f"x += {line}" for line in range(2 + int(12 * draw()))] for _ in range(_FUNCTIONS)]
        for _ in range(_FILES)
    ]

    def source(file: int) -> dict[str, str]:
        functions = (
            f"def f{file}_{number}(x):\n"
            + "".join(f"    if x > {n}:\n        {line}\n" for n, line in enumerate(body))
            + "    return x\n"
            for number, body in enumerate(bodies[file])
        )
        return {f"app/part{file % 3}/m{file}.py": "\n\n".join(functions)}

    first = {name: text for file in range(_FILES) for name, text in source(file).items()}
    stream, recent = [_commit(0, f"Start project {seed}", "a", first)], [(0, 0)]
    for step in range(1, _STEPS):
        files = {}
        if draw() < 0.35:
            file, number = recent[int(draw() * len(recent))]
            bodies[file][number][-1] = f"x -= {step}"
            message = f"fix: wrong result in f{file}_{number}"
            files = source(file)
        else:
            message = f"feat: step {step}"
            for _ in range(1 + int(3 * draw() ** 3)):
                file, number = int(_FILES * draw() ** 2), int(_FUNCTIONS * draw())
                bodies[file][number] += [f"x += {step} * {n}" for n in range(1 + int(3 * draw()))]
                recent = [*recent[-7:], (file, number)]
                files |= source(file)
        if draw() < 0.3:
            files[f"tests/test_m{file}.py"] = f"def test_it():\n    assert {step}\n"
        stream.append(_commit(5 * step, message, "abcd"[int(4 * draw() ** 2)], files))
    import_commits(path, stream)


def _commit(day: int, message: str, author: str, files: dict[str, str]) -> str:
    who = f"{author} <{author}@example.invalid> {_START + day * _DAY} +0000"
    edits = (f"M 644 inline {name}\ndata {len(text)}\n{text}\n" for name, text in files.items())
    header = f"commit refs/heads/main\ncommitter {who}\ndata {len(message)}\n{message}\n"
    return header + "".join(edits)


def import_commits(path: Path, stream: list[str]) -> None:
    git = ["git", "-C", str(path)]
    subprocess.run(["git", "init", "-q", "-b", "main", str(path)], check=True)
    subprocess.run([*git, "fast-import", "--quiet"], input="".join(stream).encode(), check=True)
    subprocess.run([*git, "reset", "-q", "--hard"], check=True)
