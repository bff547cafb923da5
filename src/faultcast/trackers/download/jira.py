"""The work items of a project or a JQL query, on Jira Cloud or Jira Data Center.

Cloud pages `/rest/api/3/search/jql` by tokens. Data Center pages `/rest/api/2/search` by offsets.
Cloud takes a scoped token only at Atlassian's gateway.
"""

import re
from base64 import b64encode
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import parse_qs

from faultcast.errors import InputError, quoted
from faultcast.messages import tr, warning
from faultcast.trackers.column_names import field_of
from faultcast.trackers.download.client import (
    Client,
    Credentials,
    DownloadOptions,
    Refusal,
    parse_address,
    token_from,
)
from faultcast.trackers.download.rows import Download, Row, checked_records, text_of, texts_of

_FIELDS = (
    *("summary", "issuetype", "labels", "status", "resolution", "priority", "versions"),
    *("fixVersions", "components", "created", "resolutiondate"),
)
_PAGE_SIZE = 100
_EMPTY_PAGE_RETRIES = 2
_MAX_EMPTY_PAGES = 100
_PAGE_PATH = re.compile(
    r"/(?:browse|projects|issues|secure|rest|jira/(?:software|core|servicedesk))(?:/|$)"
)
_PROJECT_PATH = re.compile(r"/(?:browse|projects)/([A-Za-z]\w*)", re.ASCII)
_ORDER_BY = re.compile(r"""(?:^|\s)order\s+by\s[^"']*(?:"[^"]*"[^"']*)*$""", re.IGNORECASE)
# A server that lacks an endpoint answers with one of these. 200 and 302 lead to a login page.
_NO_SUCH_ENDPOINT = (200, 302, 404, 405, 410)
_CLOUD_SITE = re.compile(r"https://[\w-]+\.atlassian\.net", re.ASCII | re.IGNORECASE)
_GATEWAY = "https://api.atlassian.com"
_REFUSED = (401, 403)

Record = dict[str, Any]


def download_jira(
    source: str,
    environment: Mapping[str, str],
    options: DownloadOptions,
    project: str | None = None,
    jql: str | None = None,
) -> Download:
    """Download every work item of a query. `source` is the address of a site, project or search."""
    site, query = locate_search(source, project, jql)
    credentials = _credentials(environment)
    if credentials.header and _CLOUD_SITE.fullmatch(site):
        site = _site_for_token(site, credentials, options)
    with Client(f"{site}/", credentials, options) as client:
        is_cloud, severity_fields = _is_cloud(client), _severity_fields(client)
        params = {
            "jql": query,
            "fields": ",".join([*_FIELDS, *severity_fields]),
            "maxResults": _PAGE_SIZE,
        }
        notes: list[str] = []
        rows = {
            text_of(record.get("id") or record["key"]): _row(client, record, severity_fields)
            for record in _search(client, params, is_cloud, notes)
        }
    return Download([*rows.values()], tuple(notes))


def locate_search(source: str, project: str | None, jql: str | None) -> tuple[str, str]:
    """Return the site's address, and the query with an order in which pages do not shift."""
    address = parse_address(source)
    page, arguments = _PAGE_PATH.search(address.path), parse_qs(address.query)
    context = address.path[: page.start()] if page else address.path.rstrip("/")
    if (address.hostname or "").endswith(".atlassian.net"):
        context = ""
    if project is None and (named := _PROJECT_PATH.search(address.path)):
        project = named[1]
    if project is not None and not re.fullmatch(r"\w[\w .-]*", project):
        raise InputError(
            tr("--project must be a key, such as SHOP; got {value}.", value=quoted(project))
        )
    jql = _ORDER_BY.sub("", jql or arguments.get("jql", [""])[0]).strip()
    saved_filter = arguments.get("filter", [""])[0]
    clauses = [
        *([f'project = "{project}"'] if project else []),
        *([f"({jql})"] if jql else []),
        *([f"filter = {saved_filter}"] if saved_filter.isdecimal() and not jql else []),
    ]
    if not clauses:
        raise InputError(
            tr("Say which reports to download: give --project KEY, --jql, or a project's address."),
            kind="missing",
        )
    site = f"{address.scheme}://{address.netloc}{context}"
    return site, f"{' AND '.join(clauses)} ORDER BY created ASC, key ASC"


def _credentials(environment: Mapping[str, str]) -> Credentials:
    """Cloud takes an email address with an API token, and Data Center a personal access token."""
    token = token_from(environment, "JIRA_API_TOKEN", "JIRA_TOKEN")
    user = (environment.get("JIRA_EMAIL") or environment.get("JIRA_USER") or "").strip()
    variables = "JIRA_API_TOKEN (Jira Cloud: + JIRA_EMAIL)"
    if token is None:
        return Credentials(variables=variables)
    if not user:
        return Credentials(header=f"Bearer {token}", secrets=[token], variables=variables)
    pair = b64encode(f"{user}:{token}".encode(errors="replace")).decode()
    return Credentials(header=f"Basic {pair}", secrets=[pair, token], variables=variables)


def _site_for_token(site: str, credentials: Credentials, options: DownloadOptions) -> str:
    """Return the gateway's address for a site that refuses the token, as it does a scoped one.

    The token is tried first, since a search would take its bearer for an anonymous user.
    """
    with Client(f"{site}/", credentials, options) as client:
        try:
            client.get("rest/api/3/myself")
        except Refusal as refusal:
            if refusal.status not in _REFUSED:
                return site
        else:
            return site
    with Client(f"{site}/", Credentials(variables=credentials.variables), options) as anonymous:
        tenant = _optional(anonymous, "_edge/tenant_info")
    cloud_id = text_of(tenant.get("cloudId")) if isinstance(tenant, dict) else ""
    if not re.fullmatch(r"[\w-]+", cloud_id, re.ASCII):
        return site
    gateway = f"{_GATEWAY}/ex/jira/{cloud_id}"
    options.notify(
        tr(
            "The site refused the token, so it is tried as a scoped one at {address}.",
            address=gateway,
        )
    )
    return gateway


def _optional(client: Client, path: str) -> Any:
    """Return an answer that the download can do without, or `None` if it is refused."""
    try:
        return client.get(path).body
    except Refusal as refusal:
        if not refusal.status:
            raise
        return None


def _is_cloud(client: Client) -> bool:
    """A server that does not say is first asked as Cloud is."""
    info = _optional(client, "rest/api/2/serverInfo")
    return not isinstance(info, dict) or info.get("deploymentType", "Cloud") == "Cloud"


def _severity_fields(client: Client) -> list[str]:
    """Jira has no severity of its own, and many sites add one as a custom field."""
    fields = _optional(client, "rest/api/2/field")
    return [
        text_of(field.get("id"))
        for field in (fields if isinstance(fields, list) else [])
        if isinstance(field, dict) and (field_of(text_of(field)) or ("",))[0] == "severity"
    ]


def _search(
    client: Client, params: dict[str, Any], is_cloud: bool, notes: list[str]
) -> Iterator[Record]:
    if is_cloud:
        try:
            first = client.get("rest/api/3/search/jql", params).body
        except Refusal as refusal:
            if refusal.status not in _NO_SUCH_ENDPOINT:
                raise
        else:
            return _pages_by_token(client, params, first)
    return _pages_by_offset(client, params, notes)


def _issues(client: Client, body: Any) -> list[Record]:
    return checked_records(client, body.get("issues") if isinstance(body, dict) else None, "key")


def _pages_by_token(client: Client, params: dict[str, Any], body: Any) -> Iterator[Record]:
    """A page can be short or empty and still have a successor, so only the token ends the walk."""
    tokens, done, empty = set(), 0, 0
    while True:
        yield from (issues := _issues(client, body))
        done, empty = done + len(issues), 0 if issues else empty + 1
        token = text_of(body.get("nextPageToken"))
        if not token and body.get("isLast") is False:
            raise client.error(tr("it has more pages, and gave no way to them. Try again later."))
        if not token or body.get("isLast") is True:
            client.options.progress(tr("Reports"), done, done)
            return
        if token in tokens or empty > _MAX_EMPTY_PAGES:
            raise client.error(tr("its pages run in a circle. Try again later."))
        tokens.add(token)
        client.options.progress(tr("Reports"), done, done + _PAGE_SIZE)
        body = client.get("rest/api/3/search/jql", params | {"nextPageToken": token}).body


def _pages_by_offset(client: Client, params: dict[str, Any], notes: list[str]) -> Iterator[Record]:
    start, total, empty, keys = 0, 0, 0, set[str]()
    while True:
        body = client.get("rest/api/2/search", params | {"startAt": start}).body
        issues, stated = _issues(client, body), body.get("total")
        if not isinstance(stated, int):
            raise client.error(tr("its answer is not a list of reports."))
        removed, total = total - stated, stated
        if removed > 0 and start > 0:
            # Reports that left the query have moved later ones onto pages that were already read.
            start = max(start - removed, 0)
            continue
        if not issues and start < total:
            empty += 1
            # The total can count a few reports that this user may not see.
            if empty > _EMPTY_PAGE_RETRIES and total - start < _PAGE_SIZE:
                cause = tr(
                    "it counts {total:,} reports, and sent {count:,}.", total=total, count=len(keys)
                )
                notes.append(warning(cause, kind="partial_export", place=client.host))
                return
            client.back_off(empty, tr("a page was empty"))
            continue
        if issues and body.get("startAt", start) != start:
            raise client.error(tr("its pages run in a circle. Try again later."))
        yield from issues
        keys.update(text_of(issue["key"]) for issue in issues)
        start, empty = start + len(issues), 0
        client.options.progress(tr("Reports"), min(start, total), total)
        if start >= total:
            return


def _row(client: Client, issue: Record, severity_fields: list[str]) -> Row:
    fields = issue.get("fields")
    if not isinstance(fields, dict):
        raise client.error(tr("its answer is not a list of reports."))
    status = fields.get("status")
    category = status.get("statusCategory") if isinstance(status, dict) else None
    severities = [text for name in severity_fields for text in texts_of(fields.get(name))]
    return {
        "key": text_of(issue["key"]),
        "title": text_of(fields.get("summary")),
        "type": text_of(fields.get("issuetype")),
        "labels": texts_of(fields.get("labels")),
        "status": text_of(status),
        "status_category": text_of(category.get("key")) if isinstance(category, dict) else "",
        "resolution": text_of(fields.get("resolution")),
        "priority": text_of(fields.get("priority")),
        "severity": severities[0] if severities else "",
        "versions": texts_of(fields.get("versions")),
        "fix_versions": texts_of(fields.get("fixVersions")),
        "components": texts_of(fields.get("components")),
        "created": text_of(fields.get("created")),
        "resolved": text_of(fields.get("resolutiondate")),
    }
