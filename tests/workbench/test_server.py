import base64
import json
import socket
import threading
from urllib.parse import urlsplit

import pytest

from faultcast.reliability.blocks import load_system
from faultcast.workbench.app import MAX_UPLOADED_MB, create_app
from faultcast.workbench.jobs import Jobs
from faultcast.workbench.request import TaskRequest
from support import ROOT

SECRET = "def classified(x):\n    return x\n"
LOOP = {"modules": {"a": {"failure_rate": 1}}, "transitions": [{"from": "a", "to": "a", "rate": 1}]}


def text_file(name, text):
    return {"name": name, "text": text}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8050"}, 200),
        ({"Host": "localhost:8050", "Origin": "http://localhost:8050"}, 200),
        ({"Host": "other.test:8050"}, 403),
        ({"Host": "127.0.0.1.other.test"}, 403),
        ({"Host": "other.test@localhost"}, 403),
        ({"Host": "[::1"}, 403),
        ({"Host": "localhost:8050", "Origin": "http://other.test"}, 403),
        ({"Host": "localhost:8050", "Origin": "http://localhost:8051"}, 403),
        ({"Host": "localhost:8050", "Origin": "null"}, 403),
    ],
)
def test_only_its_own_page_is_answered(tmp_path, headers, status):
    client = create_app(tmp_path).test_client()
    assert client.get("/", headers=headers).status_code == status
    assert client.post("/tasks/folders", json={}, headers=headers).status_code == status


def test_a_form_cannot_start_work(tmp_path):
    assert create_app(tmp_path).test_client().post("/tasks/folders", data="{}").status_code == 415


def test_it_says_where_it_listens_and_names_a_port_that_is_taken(address, cli):
    where = urlsplit(address)
    with socket.create_connection((where.hostname, where.port)) as connection:
        assert connection.getpeername()[0] == "127.0.0.1"
    assert "--port" in cli("serve", "--port", where.port, code=2).stderr


def test_an_upload_past_the_limit_is_refused(ask):
    content = base64.b64encode(bytes((MAX_UPLOADED_MB + 1) * 2**20)).decode()
    assert f"{MAX_UPLOADED_MB} MB" in ask("growth", file={"name": "big.csv", "bytes": content})


@pytest.mark.parametrize("way", ["../private", "door", "{}/private", "inner/../../private"])
def test_nothing_outside_the_folder_is_read(ask, tmp_path, way):
    (tmp_path / "private").mkdir()
    (tmp_path / "served" / "door").symlink_to(tmp_path / "private")
    way, history = way.format(tmp_path), text_file("h.csv", "gap\n1\n2\n3")
    refusals = [
        ask("defects", folder=way),
        ask("defects", model=f"{way}/model.fcm"),
        ask("growth", file=history, effort=f"{way}/effort.csv"),
        ask("architecture", model={"matrix": f"{way}/m.csv"}),
        ask("architecture", model=LOOP | {"modules": {"a": {"failures": f"{way}/f.csv"}}}),
        ask("architecture", model={"use_cases": [{"diagram": f"{way}/d.mmd", "probability": 1}]}),
    ]
    assert all("outside the folder" in text for text in refusals)
    assert ask("folders")["folders"] == ["."]


def test_a_scan_follows_no_link_and_reads_no_ignore_file_above(ask, tmp_path):
    (tmp_path / ".git").mkdir()
    (tmp_path / ".gitignore").write_text("mine.py\n")
    (tmp_path / "secret.py").write_text(SECRET)
    (tmp_path / "served" / "linked.py").symlink_to(tmp_path / "secret.py")
    (tmp_path / "served" / ".gitignore").symlink_to(tmp_path / ".gitignore")
    (tmp_path / "served" / "mine.py").write_text("def own(x):\n    return x\n")
    answer = ask("defects", folder=".")
    assert [row["module"] for row in answer["scores"]] == ["mine.py::own"]
    assert "classified" not in json.dumps(answer)


@pytest.mark.parametrize("name", ["../../escape.csv", "..\\escape.csv", "/escape.csv"])
def test_an_upload_is_known_by_its_last_name_alone(ask, name):
    assert ask("growth", file=text_file(name, "gap\n1\nmany")).startswith("escape.csv")


@pytest.mark.parametrize(
    "file", [None, 7, {}, {"name": 1, "text": "x"}, {"name": "a", "bytes": "="}]
)
def test_a_broken_upload_is_one_message(ask, file):
    assert "failed inside" not in ask("growth", file=file)


@pytest.mark.parametrize(("text", "number"), [("0,5", 0.5), ("0,125", 0.125), ("12,75", 12.75)])
def test_a_decimal_comma_is_understood(text, number):
    assert TaskRequest({"time": text}, None, None).number("time") == number


def test_a_comma_that_could_be_either_mark_is_refused(ask):
    assert "'1,000'" in ask("architecture", model=LOOP, time="1,000")


def test_names_that_yaml_could_misread_survive_saving(ask, tmp_path):
    names = ["NO", "on", "1e5", "007", "null", "a: b", "#1", "2024-01-01", "Сервер"]
    model = {
        "defaults": {"failure_rate": 1e-5},
        "components": {name: {} for name in names},
        "links": [*zip(["in", *names], [*names, "out"], strict=True)],
    }
    (tmp_path / "saved.yaml").write_text(ask("saved", model=model)["text"], "utf-8")
    assert sorted(load_system(tmp_path / "saved.yaml").names) == sorted(names)


@pytest.mark.parametrize("name", ["blocks/plant", "architecture/shop"])
def test_opening_and_saving_changes_no_figure(ask, cli, tmp_path, name):
    original, command = ROOT / "configs" / f"{name}.yaml", name.split("/")[0]
    model = ask("opened", file=text_file("m.yaml", original.read_text()))["model"]
    (tmp_path / "saved.yaml").write_text(ask("saved", model=model)["text"])
    before, after = (
        cli(command, path, "--time", 100, "--json").stdout.replace(str(path), "")
        for path in (original, tmp_path / "saved.yaml")
    )
    assert before == after


def test_a_matrix_opens_as_a_model_and_says_how_it_was_read(ask):
    matrix = text_file("calls.csv", "from,a,b\na,0,4\nb,2,0")
    assert "--matrix rates" in ask("opened", file=matrix)
    answer = ask("opened", file=matrix, matrix="rates")
    assert answer["model"]["transitions"][0] == {"from": "a", "to": "b", "rate": 4}
    assert answer["note"].startswith("calls.csv: read as rates")


def test_a_cancelled_job_stops_at_its_next_report():
    begun, dropped, steps = threading.Event(), threading.Event(), []

    def work(progress):
        for step in range(3):
            progress("counting", step, 3)
            steps.append(step)
            begun.set()
            dropped.wait()

    jobs = Jobs()
    job = jobs.get(key := jobs.start(work))
    begun.wait()
    assert job.state(0) == {"step": "counting", "done": 0, "total": 3}
    jobs.drop(key)
    dropped.set()
    assert (job.state(60), steps) == ({"error": "Cancelled."}, [0])


COMMENTED = """# The plant.
components:
  a: &usual {failure_rate: 0.1}  # Measured.
  b: *usual
links:
  - [in, a]  # First.
  - [a, b]
  - [b, out]  # Last.
"""


def test_an_edit_keeps_the_comments_unless_an_alias_would_spread_it(ask):
    def saved(**changes):
        model = ask("opened_blocks", file=text_file("m.yaml", COMMENTED))["model"] | changes
        text = ask("saved", model=model, text=COMMENTED)["text"]
        assert ask("opened", file=text_file("m.yaml", text))["model"].items() >= model.items()
        return text

    edited = saved(links=[["in", "a"], ["b", "out"], ["in", "b"], ["a", "out"]])
    assert all(f"# {words}." in edited for words in ("The plant", "Measured", "First"))
    saved(components={"a": {"failure_rate": 0.1}, "b": {"failure_rate": 0.2}})


def test_a_page_of_another_folder_starts_no_work(tmp_path):
    client = create_app(tmp_path).test_client()
    own = client.get("/folder").json["id"]
    assert client.post(f"/tasks/folders?folder={own}", json={}).status_code == 200
    assert client.post("/tasks/folders?folder=another", json={}).status_code == 409


@pytest.mark.parametrize(
    ("task", "name", "text", "words"),
    [
        ("opened_blocks", "warm.dft", 'toplevel "T";\n"T" wsp "A" "B";\n', "Galileo"),
        ("opened_architecture", "flow.mmd", "sequenceDiagram\nA->>B: x\n", "This is a diagram"),
        ("opened_architecture", "tree.yaml", "gates: {top: a}\n", "“Block diagram”"),
    ],
)
def test_a_file_of_another_format_is_named(ask, task, name, text, words):
    assert words in ask(task, file=text_file(name, text))
