"""Generate a large git repository: Python and TypeScript in nested folders, with tests.

Usage: generated_repository.py FOLDER FILES COMMITS

Seven files in ten are product code, two are tests, and the rest are templates and documents. Half
of the files are in the first commit. Each later one adds its share, and edits a few functions.
"""

import random
import subprocess
import sys
from pathlib import Path

_WORDS = (
    "get set load save parse build check update find merge send render open close sort",
    "user order cart price item stock invoice report session token query route event batch plan "
    "account address coupon ledger refund parcel review search tenant quota export schema label",
)
_VERBS, _NOUNS = map(str.split, _WORDS)
_FIRST_TIME, _SECONDS = 1_600_000_000, 4 * 365 * 86_400
_FILES_IN_A_FOLDER = 16


class Project:
    """Each file is a list of functions, and each function a list of lines."""

    def __init__(self):
        self.random = random.Random(0)
        self.files, self.products, self.tests = {}, [], {}

    def name(self):
        pick = self.random.choice
        return f"{pick(_VERBS)}_{pick(_NOUNS)}_{pick(_NOUNS)}"

    def statement(self, is_python):
        noun, call, number = self.random.choice(_NOUNS), self.name(), self.random.randrange(999)
        if self.random.random() < 0.25:
            if is_python:
                return f"    if {noun} > {number}:\n        return {call}(value)\n"
            return f"  if ({noun} > {number}) {{\n    return {call}(value);\n  }}\n"
        text = f"{noun} = {call}(value, {number})"
        return f"    {text}\n" if is_python else f"  {text};\n"

    def function(self, path, prefix=""):
        is_python, name = path.endswith(".py"), prefix + self.name()
        body = [self.statement(is_python) for _ in range(1 + int(self.random.expovariate(1 / 6)))]
        if is_python:
            return [f"def {name}(value):\n", *body, "    return value\n\n\n"]
        return [f"export function {name}(value) {{\n", *body, "  return value;\n}\n\n"]

    def add_file(self):
        number, folder = len(self.files), len(self.files) // _FILES_IN_A_FOLDER
        top, stem = f"service{folder // 12}", f"{self.random.choice(_NOUNS)}{number}"
        within = f"{top}/{_NOUNS[folder % 12]}"
        if number % 10 in (4, 8):
            tested = self.products[-1]
            path = self.tests[tested] = f"{top}/tests/test_{Path(tested).stem}.py"
            self.files[path] = [self.function(path, "test_") for _ in range(5)]
        elif number % 10 == 9:
            path = f"{within}/{stem}.html" if number % 20 == 9 else f"docs/{top}/{stem}.md"
            self.files[path] = [[f"<p>{self.name()}</p>\n" for _ in range(20)]]
        else:
            path = f"{within}/{stem}.{'ts' if folder % 4 == 3 else 'py'}"
            count = 1 + int(self.random.expovariate(1 / 8))
            self.files[path] = [self.function(path) for _ in range(count)]
            self.products.append(path)
        return path

    def edit(self):
        """Old files are the busiest."""
        path = self.products[int(len(self.products) * self.random.random() ** 3)]
        lines = self.random.choice(self.files[path])
        at = self.random.randrange(1, len(lines) - 1)
        lines[at : at + 1] = [
            self.statement(path.endswith(".py")) for _ in range(self.random.randint(1, 3))
        ]
        yield path
        if (test := self.tests.get(path)) and self.random.random() < 0.5:
            self.files[test][-1] = self.function(test, "test_")
            yield test

    def content(self, path):
        return "".join(line for lines in self.files[path] for line in lines)


def generate(folder, files, commits):
    project = Project()
    subprocess.run(["git", "init", "-qb", "main", folder], check=True)
    command = ["git", "fast-import", "--quiet"]
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE) as git:
        for number in range(commits):
            edits = range(project.random.randint(1, 4) if number else 0)
            paths = [path for _ in edits for path in project.edit()]
            while len(project.files) < files * (commits + number + 1) // (2 * commits):
                paths.append(project.add_file())
            kind = "fix: wrong" if project.random.random() < 0.3 else "feat: new"
            message, person = f"{kind} {project.name()}", project.random.randrange(40)
            time = _FIRST_TIME + _SECONDS * number // commits
            who = f"Author {person} <a{person}@example.invalid> {time} +0000"
            text = f"commit refs/heads/main\ncommitter {who}\ndata {len(message)}\n{message}\n"
            for path in dict.fromkeys(paths):
                content = project.content(path)
                text += f"M 100644 inline {path}\ndata {len(content)}\n{content}\n"
            git.stdin.write(text.encode())
    subprocess.run(["git", "reset", "-q", "--hard"], cwd=folder, check=True)


if __name__ == "__main__":
    generate(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
