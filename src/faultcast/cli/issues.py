"""faultcast issues"""

import os
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say
from faultcast.cli.options import flag
from faultcast.errors import InputError
from faultcast.messages import tr, tr_plural


def issues(
    tracker: Annotated[Literal["jira", "github"], Argument(help="The kind of tracker.")],
    source: Annotated[
        str,
        Argument(
            metavar="SOURCE",
            help="The address of a Jira project or a GitHub repository, or owner/name.",
        ),
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The file to write: .csv, .xlsx or .json.")],
    project: Annotated[str | None, flag("KEY", "The Jira project, if SOURCE is a site.")] = None,
    jql: Annotated[str | None, flag("QUERY", "Download only what this Jira query finds.")] = None,
    max_wait: Annotated[
        float, Option(metavar="SECONDS", min=0, help="The longest pause for a rate limit.")
    ] = 900,
) -> None:
    """Download the reports of a Jira or GitHub tracker.

    A token is read from GITHUB_TOKEN, or from JIRA_API_TOKEN. Jira Cloud also needs JIRA_EMAIL.
    A scoped token goes through Atlassian's gateway, api.atlassian.com.

    \b
    Example:
      faultcast issues github owner/name --out issues.csv
      faultcast issues jira https://example.atlassian.net/browse/SHOP --out issues.csv
    """
    from faultcast.trackers.download.client import DownloadOptions
    from faultcast.trackers.download.github import download_github
    from faultcast.trackers.download.jira import download_jira
    from faultcast.trackers.writing import check_suffix, write_rows

    check_suffix(out)
    options.check_outputs([], out)
    settings = DownloadOptions(max_wait=max_wait, progress=ProgressLine(), notify=note)
    if tracker == "jira":
        download = download_jira(source, os.environ, settings, project, jql)
    elif project or jql:
        raise InputError(tr("--project and --jql are only for Jira."), kind="conflict")
    else:
        download = download_github(source, os.environ, settings)
    for text in download.notes:
        note(text)
    if not download.rows:
        raise InputError(
            tr(
                "The tracker sent no reports, so nothing was written. Check SOURCE, and that the "
                "token may read it."
            ),
            kind="insufficient_data",
        )
    write_rows(out, download.rows)
    say(
        tr_plural(
            "Wrote {count:,} report to {file}.",
            "Wrote {count:,} reports to {file}.",
            len(download.rows),
            file=out,
        )
    )
