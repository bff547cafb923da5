"""The web server. Its routes serve its own page, and answer no other site."""

import inspect
import mimetypes
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Response, abort, request, send_from_directory
from plotly.offline import get_plotlyjs
from werkzeug.exceptions import HTTPException

from faultcast.catalogues import LANGUAGES, language_name, templates, translations
from faultcast.errors import InputError
from faultcast.messages import N_, printable, tr, translating
from faultcast.progress import Progress
from faultcast.workbench import architecture, blocks, defects, experiments, files, growth, trend
from faultcast.workbench.folder import Folder
from faultcast.workbench.jobs import Jobs
from faultcast.workbench.request import TaskRequest, TaskResult
from faultcast.workbench.response import as_json

MAX_UPLOADED_MB = 20
_LOOPBACK = ("127.0.0.1", "localhost")
_WAIT_SECONDS = 0.3
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
# The scripts and styles that reports embed, and that the pages use too.
_OF_REPORTS = Path(__file__).parents[1] / "report" / "static"
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}


def _is_task(member: object) -> bool:
    if not inspect.isfunction(member) or member.__name__.startswith("_"):
        return False
    return list(member.__annotations__.values()) == [TaskRequest, TaskResult]


# A task is a public function of these modules that takes a TaskRequest and returns a TaskResult.
_TASKS: dict[str, Callable[[TaskRequest], TaskResult]] = {
    name: task
    for module in (architecture, blocks, defects, experiments, files, growth, trend)
    for name, task in inspect.getmembers(module, _is_task)
}


def create_app(root: Path) -> Flask:
    """Return the workbench's application, which reads no file outside `root`."""
    # Windows takes media types from its registry, where `.js` is often text/plain. Browsers
    # refuse to run a module of that type.
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app, jobs, folder = Flask(__name__), Jobs(), Folder(root.resolve())
    # Base64 takes four bytes for three.
    app.config["MAX_CONTENT_LENGTH"] = MAX_UPLOADED_MB * 2**20 * 4 // 3 + 2**16
    app.json.sort_keys = False  # type: ignore[attr-defined]

    @app.before_request
    def refuse_other_sites() -> None:
        """Guard against DNS rebinding and cross-site requests."""
        origin = request.headers.get("Origin", f"http://{request.host}")
        if (
            urlsplit(f"//{request.host}").hostname not in _LOOPBACK
            or origin != f"http://{request.host}"
        ):
            abort(403, N_("The workbench answers only its own page, on this machine."))

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(HTTPException)
    def refusal(error: HTTPException) -> tuple[dict[str, Any], int]:
        with translating(translations(_language())):
            too_large = tr("The file is past the limit of {limit} MB.", limit=MAX_UPLOADED_MB)
            text = too_large if error.code == 413 else tr(str(error.description))
        return {"error": text}, error.code or 400

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get("/plotly.js")
    def plotly() -> Response:
        return Response(
            get_plotlyjs(), mimetype="text/javascript", headers={"Cache-Control": "max-age=3600"}
        )

    @app.get("/report/<name>")
    def shared_script(name: str) -> Response:
        return send_from_directory(_OF_REPORTS, name)

    @app.get("/styles.css")
    def styles() -> Response:
        """Join the shared style sheet and those of the pages."""
        shared = Path(__file__).with_name("static") / "style.css"
        sheets = [shared, *sorted(set(shared.parent.rglob("*.css")) - {shared})]
        sheets += sorted(_OF_REPORTS.glob("*.css"))
        return Response("\n".join(path.read_text("utf-8") for path in sheets), mimetype="text/css")

    @app.get("/words")
    def words() -> dict[str, str]:
        return templates(_language())

    @app.get("/languages")
    def languages() -> dict[str, str]:
        return {code: language_name(code) for code in LANGUAGES}

    @app.get("/folder")
    def served_folder() -> dict[str, str]:
        return {"id": folder.id, "name": printable(folder.root.name)}

    @app.post("/tasks/<name>")
    def start(name: str) -> dict[str, Any]:
        fields = request.get_json()
        if name not in _TASKS or not isinstance(fields, dict):
            abort(404)
        if request.args.get("folder", folder.id) != folder.id:
            abort(409, N_("Another folder is served now. Reload the page."))

        def work(progress: Progress) -> dict[str, Any]:
            try:
                return as_json(_TASKS[name](TaskRequest(fields, folder, progress)))
            except InputError as error:
                raise error.reworded(folder.shortened) from None

        with translating(translations(_language())):
            return state(jobs.start(work))

    @app.get("/jobs/<key>")
    def state(key: str) -> dict[str, Any]:
        found = (jobs.get(key) or abort(404, N_("Cancelled."))).state(_WAIT_SECONDS)
        if "step" not in found:
            jobs.drop(key)
        return {"job": key, "cause": found.get("error"), **found}

    @app.delete("/jobs/<key>")
    def cancel(key: str) -> dict[str, Any]:
        jobs.drop(key)
        return {}

    return app


def _language() -> str:
    asked = request.args.get("language", "en")
    return asked if asked in LANGUAGES else "en"
