"""Downloads, against loopback servers only."""

import os
import re
from base64 import b64encode
from pathlib import Path

import pytest

from faultcast import InputError
from faultcast.reliability.growth import read_history
from faultcast.trackers.download import jira
from faultcast.trackers.download.client import Client, Credentials, DownloadOptions
from faultcast.trackers.download.github import download_github, locate_repository
from faultcast.trackers.download.jira import download_jira, locate_search
from faultcast.trackers.writing import write_rows
from tracker_servers import CUT, DROP, EMPTY, serving, spent_limit

TOKEN = "s3cr3t-t0ken"
ENVIRONMENT = {"GITHUB_TOKEN": TOKEN, "JIRA_API_TOKEN": TOKEN}
KINDS = ["cloud", "server", "github"]


def download(server, pauses=None, environment=ENVIRONMENT):
    options = DownloadOptions(sleep=([] if pauses is None else pauses).append)
    if server.kind == "github":
        return download_github(f"{server.url}/shop/app", environment, options)
    return download_jira(f"{server.url}/browse/APP", environment, options)


def numbers(result):
    return [int(row.get("number") or row["key"][4:]) for row in result.rows]


@pytest.mark.parametrize("kind", KINDS)
def test_10000_reports_arrive_once_each_through_every_kind_of_trouble(kind):
    faults = {3: (429, {"Retry-After": 7}, {}), 9: DROP, 20: EMPTY, 31: CUT, 40: (503, {}, "Busy")}
    pauses = []
    with serving(kind, 10_000, faults | {55: spent_limit(120)}) as server:
        assert numbers(download(server, pauses)) == list(range(1, 10_001))
    assert pauses[0] == 7 and 119 <= pauses[-1] <= 122
    assert set(server.authorizations) == {f"Bearer {TOKEN}"}


@pytest.mark.parametrize(
    ("kind", "name"), [*zip(KINDS, ["a.csv", "a.xlsx", "a.json"], strict=True)]
)
def test_growth_reads_what_was_downloaded(kind, name):
    with serving(kind, 12) as server:
        write_rows(Path(name), download(server).rows)
    bugs = read_history(name).tracker.known()
    blocking = None if kind == "github" else "Critical"
    assert [(bug.is_open, bug.blocking, bug.title) for bug in bugs] == [
        (True, blocking, "=1+1")
    ] * 12


def test_a_jira_that_does_not_say_what_it_is_falls_back_to_offsets():
    with serving("plain server") as server:
        assert len(download(server).rows) == 250


def test_jira_cloud_gets_the_email_with_the_token():
    with serving("cloud") as server:
        download(server, environment=ENVIRONMENT | {"JIRA_EMAIL": "qa@example.org"})
    pair = b64encode(f"qa@example.org:{TOKEN}".encode()).decode()
    assert set(server.authorizations) == {f"Basic {pair}"}


def test_reports_deleted_during_a_download_hide_no_others():
    with serving("server", faults={2: lambda server: server.numbers.remove(5)}) as server:
        assert numbers(download(server)) == list(range(1, 251))


def test_a_total_that_counts_unseen_reports_gets_a_warning():
    with serving("server") as server:
        server.hidden = 3
        result = download(server)
    assert len(result.rows) == 250 and "counts 253 reports, and sent 250" in result.notes[0]


def test_a_secondary_rate_limit_with_no_stated_time_waits_a_minute_and_then_longer():
    limit, pauses = (403, {}, {"message": "You have exceeded a secondary rate limit."}), []
    with serving("github", faults={1: limit, 2: limit}) as server:
        download(server, pauses)
    assert pauses == [60, 120]


def from_page_two(fault):
    return dict.fromkeys(range(2, 300), fault)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (DROP, "gave up after 6 tries"),
        (EMPTY, "empty|circle"),
        ((429, {"Retry-After": 1}, {}), "does not lift"),
        ((429, {"Retry-After": 5000}, {}), "5,000 seconds"),
        ((401, {}, {}), "login was refused"),
        ((200, {"X-Seraph-LoginReason": "AUTHENTICATED_FAILED"}, {"issues": []}), "login"),
        ((400, {}, {"errorMessages": [f"Bad {TOKEN}"]}), r"HTTP 400: Bad \*\*\*"),
        ((200, {}, "<html>Log in</html>"), "web page"),
        ((200, {}, {"unexpected": 1}), "not a list of reports"),
    ],
)
def test_a_download_that_cannot_finish_is_one_error_without_the_token(kind, fault, message):
    with (
        serving(kind, faults=from_page_two(fault)) as server,
        pytest.raises(InputError, match=message) as caught,
    ):
        download(server)
    assert TOKEN not in str(caught.value) and caught.value.kind == "external"


@pytest.mark.parametrize("by_link", [False, True])
def test_the_token_is_not_sent_on_to_another_host(by_link):
    with serving("github") as other:
        there = f"{other.url}/api/v3/repos/shop/app/issues?per_page=100"
        fault = (
            (200, {"Link": f'<{there}>; rel="next"'}, [])
            if by_link
            else (302, {"Location": there}, {})
        )
        with (
            serving("github", faults={1: fault}) as server,
            pytest.raises(InputError, match="another host"),
        ):
            download(server)
    assert other.authorizations == []


def test_a_redirect_on_the_same_host_is_followed():
    moved = (301, {"Location": "/api/v3/repos/shop/app/issues?per_page=100"}, {})
    with serving("github", faults={1: moved}) as server:
        assert len(download(server).rows) == 250


def test_a_token_is_refused_for_an_unencrypted_address_before_any_request():
    credentials = Credentials(header="Bearer x", variables="TOKEN")
    with pytest.raises(InputError, match="encryption"):
        Client("http://jira.invalid/", credentials, DownloadOptions())


@pytest.mark.parametrize(
    ("source", "api"),
    [
        ("shop/app", "https://api.github.com"),
        ("https://github.com/shop/app.git", "https://api.github.com"),
        ("github.com/shop/app/issues", "https://api.github.com"),
        ("https://api.github.com/repos/shop/app", "https://api.github.com"),
        ("https://git.example.org/shop/app", "https://git.example.org/api/v3"),
        ("https://git.example.org/api/v3/repos/shop/app/issues", "https://git.example.org/api/v3"),
        ("https://acme.ghe.com/shop/app", "https://api.acme.ghe.com"),
    ],
)
def test_ways_to_name_a_repository(source, api):
    assert locate_repository(source, {}) == (api, "shop/app")


@pytest.mark.parametrize(
    ("path", "context", "query"),
    [
        ("/browse/APP-12", "", 'project = "APP"'),
        ("/jira/projects/APP/issues", "/jira", 'project = "APP"'),
        ("/jira/software/c/projects/APP/boards/1", "", 'project = "APP"'),
        ("/issues/?jql=type%3DBug+or+x%3D1+order+by+updated+DESC", "", "(type=Bug or x=1)"),
        ("/issues/?filter=77", "", "filter = 77"),
    ],
)
def test_ways_to_name_a_jira_search(path, context, query):
    site = "https://jira.example.org"
    expected = (site + context, f"{query} ORDER BY created ASC, key ASC")
    assert locate_search(site + path, None, None) == expected


def test_a_password_in_the_address_is_refused_and_not_repeated():
    with pytest.raises(InputError, match="environment") as caught:
        locate_search(f"https://me:{TOKEN}@jira.example.org/browse/APP", None, None)
    assert TOKEN not in str(caught.value)


def test_the_command_replaces_the_file_only_with_a_whole_download(cli):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("GH_", "GITHUB_"))}
    with serving("github", faults={5: (401, {}, {})}) as server:
        command = ("issues", "github", f"{server.url}/shop/app", "--out", "issues.csv")
        done = cli(*command, env=environment | ENVIRONMENT)
        whole = Path("issues.csv").read_text()
        broken = cli(*command, env=environment | ENVIRONMENT, code=2)
    assert done.stdout == "Wrote 250 reports to issues.csv.\n" and "'=1+1" in whole
    assert Path("issues.csv").read_text() == whole and [*Path().iterdir()] == [Path("issues.csv")]
    assert TOKEN not in whole + done.stderr + broken.stderr


def test_a_scoped_token_goes_to_the_gateway_once_the_site_refuses_it(monkeypatch):
    with serving("site") as site, serving("cloud") as gateway:
        monkeypatch.setattr(jira, "_CLOUD_SITE", re.compile(re.escape(site.url)))
        monkeypatch.setattr(jira, "_GATEWAY", gateway.url)
        assert len(download(site).rows) == 250
        assert site.authorizations == [f"Bearer {TOKEN}", None]
        assert set(gateway.authorizations) == {f"Bearer {TOKEN}"}

        asked = len(gateway.authorizations)
        monkeypatch.setattr(jira, "_CLOUD_SITE", re.compile("another site"))
        with pytest.raises(InputError, match="login was refused"):
            download(site)
        assert len(gateway.authorizations) == asked


def test_the_gateways_own_address_is_a_site():
    with serving("cloud") as gateway:
        source = f"{gateway.url}/ex/jira/a-1"
        assert len(download_jira(source, ENVIRONMENT, DownloadOptions(), "APP").rows) == 250
