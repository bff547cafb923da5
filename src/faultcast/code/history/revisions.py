"""The commit that a user means by a revision or a date."""

import re
from bisect import bisect_right
from contextlib import suppress
from datetime import UTC, datetime

from faultcast.code.git.repository import Repository, unshallow_remedy
from faultcast.code.history.dates import DAY, date_of, repaired
from faultcast.errors import InputError, quoted
from faultcast.messages import tr

_DATE = re.compile(r"\d{4}-\d\d-\d\d(?P<time>[T ]\d.*)?")


def commit_at(repository: Repository, at: str) -> str:
    """Return the commit that `at` names, or else the main line's last one by that date.

    A date means the end of that day, and a time with no zone is in UTC.
    """
    date = _DATE.fullmatch(at)
    if not date:
        return repository.commit(at)
    with suppress(InputError):  # Some projects name their tags by date.
        return repository.commit(at)
    try:
        moment = datetime.fromisoformat(at)
    except ValueError:
        message = tr("{text} is not in the calendar.", text=quoted(at))
        raise InputError(message, kind="invalid", place="--at") from None
    end = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() + (0 if date["time"] else DAY - 1)
    asked = ("rev-list", "--first-parent", "--reverse", "--timestamp", repository.commit(), "--")
    words = repository.run_bare(*asked).split()
    times = repaired([*map(int, words[::2])])
    if count := bisect_right(times, end):
        return words[2 * count - 1]
    message = tr("its history begins on {first}, after {at}.", first=date_of(times[0]), at=at)
    remedy = unshallow_remedy() if repository.is_shallow else tr("Give a later date.")
    raise InputError(f"{message} {remedy}", kind="insufficient_data", place=repository.path)
