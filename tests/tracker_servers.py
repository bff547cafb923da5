"""Loopback servers that page and limit as the documentation of Jira and GitHub describes."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

DROP, CUT, EMPTY = "drop the connection", "cut the body short", "send an empty page"


class Tracker(HTTPServer):
    """`faults` maps the number of a request for a page, from 1, to what goes wrong with it.

    A fault is one of the constants above, a status with headers and a body, or a function that
    changes the server.
    """

    def __init__(self, kind, reports, faults):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.kind, self.numbers, self.faults = kind, list(range(1, reports + 1)), faults
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.authorizations, self.queries, self.hidden = [], [], 0

    def answer(self, path, query):
        if self.kind == "site":  # Jira Cloud itself, as it answers a scoped token.
            is_public = path == "/_edge/tenant_info"
            return (200, {}, {"cloudId": "a-1"}) if is_public else (401, {}, {})
        if self.kind == "cloud":
            path = path.removeprefix("/ex/jira/a-1")
        if path == "/rest/api/2/serverInfo" and self.kind in ("cloud", "server"):
            return 200, {}, {"deploymentType": self.kind.capitalize()}
        if path == "/rest/api/2/field" and self.kind in ("cloud", "server"):
            return 200, {}, [{"id": "customfield_7", "name": "Severity"}]
        pages = {
            ("cloud", "/rest/api/3/search/jql"): self._cloud,
            ("server", "/rest/api/2/search"): self._server,
            ("plain server", "/rest/api/2/search"): self._server,
            ("github", "/api/v3/repos/shop/app/issues"): self._github,
        }
        if (self.kind, path) not in pages:
            return 404, {}, {"message": "Not Found"}
        self.queries.append(query)
        fault = self.faults.get(len(self.queries))
        if callable(fault):
            fault(self)
        elif fault not in (None, EMPTY):
            return fault
        return pages[self.kind, path](query, fault == EMPTY)

    def _jira_issues(self, start, size, query):
        fields = {
            "created": "2025-03-03T09:30:00.000+0000",
            "issuetype": {"name": "Bug"},
            "status": {"name": "With QA", "statusCategory": {"key": "indeterminate"}},
            "customfield_7": {"value": "Critical"},
            "summary": "=1+1",
        }
        asked = {name: fields.get(name) for name in query.get("fields", "").split(",")}
        numbers = self.numbers[start : start + size]
        return [{"id": str(n), "key": f"APP-{n}", "fields": asked} for n in numbers]

    def _cloud(self, query, is_empty):
        start = int(query.get("nextPageToken", "t0").lstrip("te"))
        if is_empty:
            return 200, {}, {"issues": [], "nextPageToken": f"e{start}", "isLast": False}
        issues = self._jira_issues(start, int(query["maxResults"]), query)
        is_last = start + len(issues) >= len(self.numbers)
        token = {} if is_last else {"nextPageToken": f"t{start + len(issues)}"}
        return 200, {}, {"issues": issues, "isLast": is_last, **token}

    def _server(self, query, is_empty):
        start, size = int(query["startAt"]), min(int(query["maxResults"]), 80)
        issues = [] if is_empty else self._jira_issues(start, size, query)
        total = len(self.numbers) + self.hidden
        return 200, {}, {"startAt": start, "maxResults": size, "total": total, "issues": issues}

    def _github(self, query, is_empty):
        page, size = int(query.get("page", 1)), int(query["per_page"])
        last = -(-len(self.numbers) // size)
        issues = [
            {"number": n, "state": "open", "labels": [{"name": "bug"}], "title": "=1+1"}
            | {"created_at": "2025-03-03T09:30:00Z"}
            for n in self.numbers[(page - 1) * size : page * size]
        ]
        if is_empty:
            return 200, {}, []
        address = f"{self.url}/api/v3/repos/shop/app/issues"
        links = [
            f'<{address}?{urlencode(query | {"page": number})}>; rel="{name}"'
            for name, number in (("next", page + 1), ("last", last))
            if page < last
        ]
        pull_request = {"number": 10**6 + page, "pull_request": {"merged_at": None}}
        return 200, {"Link": ", ".join(links)} if links else {}, [*issues, pull_request]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.authorizations.append(self.headers.get("Authorization"))
        address = urlsplit(self.path)
        answer = self.server.answer(address.path, dict(parse_qsl(address.query)))
        if answer == DROP:
            return
        status, headers, body = (200, {}, {"issues": []}) if answer == CUT else answer
        content = body.encode() if isinstance(body, str) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(content), **headers}.items():
            self.send_header(name, value() if callable(value) else value)
        self.end_headers()
        self.wfile.write(content[:5] if answer == CUT else content)

    def log_message(self, *_):
        pass


def spent_limit(seconds):
    """GitHub's answer when its primary rate limit is used up."""
    headers = {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset": lambda: int(time.time()) + seconds}
    return 403, headers, {"message": "API rate limit exceeded"}


@contextmanager
def serving(kind, reports=250, faults=None):
    with Tracker(kind, reports, faults or {}) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
