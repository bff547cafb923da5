"""What the server computes, kept for as long as the repository stays as it is."""

import os
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

from faultcast.api.arguments import fix_rule
from faultcast.api.repositories import base_of, review
from faultcast.api.scoring import predict
from faultcast.api.settings import Configured, with_settings
from faultcast.code.git.repository import Repository
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.history.patches import FileDiff
from faultcast.errors import InputError, quoted, unreadable
from faultcast.mcp import answers
from faultcast.mcp.watching import Watcher
from faultcast.messages import naming_flags, tr
from faultcast.progress import Progress, silent
from faultcast.report.review.results import Review
from faultcast.scoring.predictions import Predictions
from faultcast.scoring.review.relevance import Relevance
from faultcast.scoring.review.tests_to_run import WEIGHTS, RankedTest, probabilities
from faultcast.settings.sources import FILES, Folder, Revision

_Result = TypeVar("_Result")

_FROM_SETTINGS = ("include", "exclude", "all_files", "fix_pattern", "bugs", "model", "coverage")
_MAX_KEPT = 100


class Advisor:
    """Answers one question at a time about the repository that holds `path`."""

    def __init__(self, path: Path, settings: bool = True) -> None:
        self._repository = Repository.at(path.resolve()).top()
        self._top, self._settings = self._repository.path, settings
        self._watcher, self._lock = Watcher(self._repository), Lock()
        self._watcher.watch(FILES)
        self._state: object = None
        self._kept: dict[Hashable, Any] = {}

    def risk(self, path: str, function: str = "", progress: Progress = silent) -> str:
        inside = self._inside(path)

        def answer() -> str:
            scored = self._scores(None, progress)
            # A template, a script or a module of constants has a chance only as a whole.
            if answers.rows_at(scored.frame, inside).empty:
                return answers.risk(self._scores("file", progress), inside, "", self._configured())
            return answers.risk(scored, inside, function, self._configured())

        return self._answer(("risk", inside, function), answer)

    def review(self, base: str = "", progress: Progress = silent) -> str:
        if not base.isprintable():
            raise InputError(tr("no commit is called {name}.", name=quoted(base)))
        # A name such as FETCH_HEAD can move while no branch does.
        commit = base and self._repository.commit(base)
        return self._answer(
            ("review", base, commit),
            lambda: answers.review(self._review(base, commit, progress)),
            base,
        )

    def tests(self, path: str = "", progress: Progress = silent) -> str:
        inside = path and self._inside(path)

        def answer() -> str:
            if inside:
                return answers.tests(self._tests_of(inside, progress))
            change = self._review("", "", progress).change
            assert change
            return answers.tests_of_change(change)

        return self._answer(("tests", inside), answer)

    @naming_flags
    def _answer(self, question: Hashable, answer: Callable[[], str], base: str = "") -> str:
        """The state is taken before the work, so an edit made meanwhile shows at the next call."""
        with self._lock:
            state = self._watcher.state()
            if state == self._state and question in self._kept:
                return str(self._kept[question])
            if self._watcher.watch(self._named_files(base)):
                state = self._watcher.state()
            if state != self._state or len(self._kept) > _MAX_KEPT:
                self._state, self._kept = state, {}
            return self._once(question, answer)

    def _once(self, key: Hashable, compute: Callable[[], _Result]) -> _Result:
        if key not in self._kept:
            self._kept[key] = compute()
        return self._kept[key]

    def _named_files(self, base: str) -> list[str]:
        """Name the reports, models and exports that the settings point to."""
        files = []
        with suppress(InputError):  # The question itself then fails, and says why.
            files.append(Folder(self._top).settings())
        with suppress(InputError):
            files.append(Revision(self._repository, base_of(self._repository, base)).settings())
        stated = [file.values for file in files if file]
        return [n for one in stated for n in (one.model, one.bugs, *(one.coverage or ())) if n]

    def _configured(self) -> Configured:
        unset = {**dict.fromkeys(_FROM_SETTINGS), "settings": self._settings}
        return self._once("settings", partial(with_settings, self._top, unset))

    def _scores(self, level: str | None, progress: Progress) -> Predictions:
        given = {**self._configured().arguments, "level": level, "progress": progress}
        return self._once(("scores", level), partial(predict, self._top, **given))

    def _review(self, base: str, commit: str, progress: Progress) -> Review:
        options: dict[str, Any] = {
            "reviewers": False,
            "settings": self._settings,
            "progress": progress,
        }
        return self._once(
            ("change", base, commit), partial(review, self._top, base or None, **options)
        )

    def _tests_of(self, path: str, progress: Progress) -> list[RankedTest]:
        """Rank the tests as for a change to the file, whose lines are not yet known."""
        repository, given = self._repository, self._configured().arguments
        head, (rule, _) = repository.commit(), fix_rule(given["fix_pattern"], given["bugs"])
        settings = history_settings(repository, head, rule, given["scope"])
        history = self._once("history", partial(load_history, repository, head, settings, progress))
        if path not in history.files:
            message = tr(
                "{path} is no committed file of source code. Give one, or give no path.",
                path=quoted(path),
            )
            raise InputError(message, kind="unknown_name")
        relevance = self._once("relevance", partial(Relevance, repository, history))
        if not (tests := relevance.runnable_tests()):
            return []
        blob = history.files[path].blob
        [content] = repository.contents([blob])
        signals = relevance.signals(
            tests, [FileDiff(path, path, blob, [])], lambda _: [(content, content)]
        )
        chances = zip(tests, probabilities(signals, WEIGHTS).tolist(), strict=True)
        ranked = [RankedTest(test, chance, is_edited=False) for test, chance in chances]
        return sorted(ranked, key=lambda test: -test.probability)

    def _inside(self, path: str) -> str:
        """Return a path from the top. It is only ever looked up among results, and never opened."""
        found = Path(os.path.realpath(self._top / path.replace("\0", "\ufffd")))
        if not found.is_relative_to(self._top):
            message = tr("this is outside the repository, and nothing else is read.")
            raise InputError(message, kind="unsupported", place=quoted(path))
        if not (self._repository.is_bare or os.path.lexists(found)):
            raise unreadable(quoted(path), FileNotFoundError())
        return "/".join(found.relative_to(self._top).parts)
