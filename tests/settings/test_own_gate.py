"""A change is judged by its base's settings, whatever it does to them or to the files they name."""

import hashlib
from importlib.resources import files

import pytest
from typer.testing import CliRunner

import faultcast
from faultcast import InputError
from faultcast.api.settings import with_settings
from faultcast.cli.main import app as program
from repositories import function
from reviewing import small_edit

pytestmark = pytest.mark.xdist_group("settings")

GATE = "fail-percentile = 90\n"
LOOSE = 'fail-percentile = 100\nexclude = ["shop/"]\n'
TABLE = "[project]\nname = 'shop'\n[tool.faultcast]\n"
SHIPPED = files("faultcast.scoring.repository").joinpath("repository.fcm").read_bytes()
RISKY = {"shop/m0.py": "".join(function(f"big{n}", 12) for n in range(8))}


def write(repo, contents):
    for path, content in contents.items():
        (repo.path / path).parent.mkdir(exist_ok=True)
        (repo.path / path).unlink(missing_ok=True)
        if content is not None:
            (repo.path / path).write_bytes(content if type(content) is bytes else content.encode())


def branch(repo, base, change, *, edits=RISKY, commit=True):
    write(repo, base)
    repo.commit(300, "Agree on settings")
    repo.git("switch", "-qc", "topic")
    write(repo, change)
    for path, text in edits.items():
        repo.append(path, text)
    repo.commit(301, "feat: more") if commit else repo.git("add", "-A")


def failed_at(result):
    assert not result.gate["passed"] and "above the limit" in result.gate["text"]
    return result.gate["limit"]


@pytest.mark.parametrize(
    ("base", "change"),
    [
        ({"faultcast.toml": GATE}, {"faultcast.toml": LOOSE}),
        ({"faultcast.toml": GATE}, {"faultcast.toml": None}),
        ({"faultcast.toml": GATE}, {"faultcast.toml": "fail-percentile = ["}),
        ({"faultcast.toml": GATE}, {"faultcast.toml": None, "pyproject.toml": TABLE + LOOSE}),
        ({"pyproject.toml": TABLE + GATE}, {"pyproject.toml": TABLE + LOOSE}),
        ({"pyproject.toml": TABLE + GATE}, {"faultcast.toml": LOOSE}),
    ],
    ids=["edit", "delete", "break", "move", "edit the table", "shadow the table"],
)
def test_no_edit_to_the_settings_loosens_the_gate(app, base, change):
    branch(app, base, change, commit=False)
    assert failed_at(faultcast.review(app.path, staged=True)) == 90
    app.commit(301, "feat: more")
    assert failed_at(faultcast.review(app.path / "shop")) == 90
    assert failed_at(faultcast.review(app.path, commits="main..HEAD")) == 90


def test_added_settings_do_not_apply_until_they_are_merged(app):
    branch(app, {}, {"faultcast.toml": LOOSE})
    result = faultcast.review(app.path, fail_percentile=90)
    assert failed_at(result) == 90 and result.to_dict()["critical"] == ["faultcast.toml"]
    assert "faultcast.toml: not used, since main does not have it yet." in result.notes
    assert failed_at(faultcast.review(app.path, commits="HEAD^!", fail_percentile=90)) == 90
    app.git("clone", "-q", "--bare", ".", "../bare")
    assert failed_at(faultcast.review("bare", base="main", fail_percentile=90)) == 90


def test_a_branch_cannot_escape_by_starting_before_the_gate(app, monkeypatch):
    branch(app, {}, {})
    app.git("switch", "-q", "main")
    app.commit(302, "Add a gate", {"faultcast.toml": GATE})
    app.git("switch", "-q", "--detach", "topic")
    monkeypatch.setenv("GITHUB_BASE_REF", "main")
    assert failed_at(faultcast.review(app.path)) == 90
    assert failed_at(faultcast.review(app.path, commits="main..topic")) == 90


@pytest.mark.parametrize("options", [{"staged": True}, {}, {"commits": "main..HEAD"}], ids=str)
def test_a_harmless_change_fails_if_it_breaks_the_settings(app, options):
    broken = {"faultcast.toml": GATE + "exlude = 'a'\n"}
    branch(app, {"faultcast.toml": GATE}, broken, edits={}, commit="staged" not in options)
    if "staged" in options:
        write(app, {"faultcast.toml": GATE})  # What is committed is the index, and not this.
    result = faultcast.review(app.path, **options)
    assert not result.gate["passed"] and "faultcast.toml invalid" in result.gate["text"]
    [said] = [note for note in result.notes if "Did you mean 'exclude'?" in note]
    assert said.place.line == 2 and result.lane == "standard"


def test_invalid_settings_of_the_base_stop_the_review_and_give_the_way_out(app):
    branch(app, {"faultcast.toml": "exlude = 'a'"}, {"faultcast.toml": "exclude = 'a'"})
    with pytest.raises(InputError, match=r"main:faultcast\.toml, line 1.* settings=False"):
        faultcast.review(app.path)
    assert faultcast.review(app.path, settings=False).gate is None


def test_the_bases_model_and_bugs_are_used_though_the_change_replaces_them(app):
    base = {"faultcast.toml": GATE + "model = 'risk/m.fcm'\nbugs = 'risk/bugs.csv'\n"}
    base |= {"risk/m.fcm": SHIPPED, "risk/bugs.csv": "key\nAPP-1\nAPP-2\n"}
    branch(app, base, {"risk/m.fcm": "not a model", "risk/bugs.csv": None})
    result = faultcast.review(app.path)
    assert failed_at(result) == 90
    assert "main:risk/bugs.csv: 2 of its 2 reports are bugs." in result.notes
    assert result.to_dict()["critical"] == ["risk/bugs.csv", "risk/m.fcm"]


def model_of(repo):
    return with_settings(repo.path, {"model": None}, base="main").arguments["model"]


def test_a_model_that_git_does_not_track_is_taken_unless_the_change_brings_it(app):
    branch(app, {"faultcast.toml": "model = 'risk/m.fcm'"}, {})
    with pytest.raises(InputError, match=r"line 1, at model: there is no file"):
        model_of(app)
    write(app, {"risk/m.fcm": SHIPPED})
    assert model_of(app).manifest.fix_rule
    app.git("add", "-A")
    with pytest.raises(InputError, match="cannot bring its own"):
        model_of(app)
    app.git("rm", "-q", "--cached", "risk/m.fcm")
    app.git("update-index", "--add", "--cacheinfo", f"160000,{'1' * 40},risk")
    with pytest.raises(InputError, match="cannot bring its own"):
        model_of(app)


def test_a_model_in_git_lfs_must_be_the_one_that_the_base_points_to(app):
    digest = hashlib.sha256(SHIPPED).hexdigest()
    pointer = f"version https://git-lfs.github.com/spec/v1\noid sha256:{digest}\nsize 1\n"
    branch(app, {"faultcast.toml": "model = 'm.fcm'", "m.fcm": pointer}, {"m.fcm": SHIPPED})
    assert model_of(app).origin == "main:m.fcm"
    write(app, {"m.fcm": SHIPPED + b"\0"})
    with pytest.raises(InputError, match="Git LFS"):
        model_of(app)


def test_a_file_cannot_shadow_a_shipped_models_name(app, monkeypatch):
    branch(app, {"faultcast.toml": "model = 'repository'"}, {"repository": "not a model"})
    monkeypatch.chdir(app.path)
    assert model_of(app).origin == "the repository model"


def of_score(repo, **flags):
    unset = dict.fromkeys(("exclude", "coverage", "fail_above", "fail_rise", "since"))
    configured = with_settings(repo.path, unset | flags)
    given = configured.arguments
    return given["fail_above"], given["fail_rise"], given["scope"].holds("shop/m0.py")


def test_a_gate_of_score_takes_the_settings_of_since_or_of_the_pull_requests_target(
    app, monkeypatch
):
    loose = "exclude = 'shop/'\n"
    branch(app, {"faultcast.toml": "fail-above = 0.5\nfail-rise = 0.1"}, {"faultcast.toml": loose})
    assert of_score(app) == (None, None, False)
    assert of_score(app, since="main") == (0.5, 0.1, True)
    assert of_score(app, since="main~1", fail_rise=0.2) == (None, 0.2, True)
    assert of_score(app, since="main~1") == (None, None, False)  # Nothing is gated.
    monkeypatch.setenv("GITHUB_BASE_REF", "main")
    assert of_score(app) == (0.5, None, True)
    monkeypatch.setenv("GITHUB_BASE_REF", "absent")
    assert of_score(app) == (None, None, False)
    with pytest.raises(InputError, match="Fetch that branch"):
        of_score(app, fail_above=0.5)


@pytest.mark.parametrize(
    "change",
    [
        {"faultcast.toml": None},
        {"faultcast.toml": "fail-rise = 0.01\nexclude = 'shop/'"},
        {"faultcast.toml": "fail-rise = 0.01\n[[accepted]]\npath = '*'\nreason = 'Trust me'"},
        {"faultcast.toml": "fail-rise = ["},
        {".gitattributes": "shop/** linguist-generated\n"},
    ],
    ids=["delete", "exclude", "accept", "break", "mark"],
)
def test_score_since_fails_whatever_the_change_does_to_the_settings(app, change):
    branch(app, {"faultcast.toml": "fail-rise = 0.01"}, change)
    arguments = ["score", str(app.path), "--since", "main", "--format", "csv"]
    done = CliRunner().invoke(program, arguments, catch_exceptions=False)
    assert done.exit_code == 1 and "Settings from main:faultcast.toml: fail-rise." in done.stderr


def test_a_critical_path_never_takes_the_fast_lane(app):
    branch(app, {"faultcast.toml": "critical = ['web/', '!web/Cart.vue', '*.md']"}, {}, edits={})
    small_edit(app)
    assert faultcast.review(app.path, settings=False).lane == "fast"
    result = faultcast.review(app.path)
    assert result.lane == "standard" and result.needs_comment
    assert "Critical, so never in the fast lane: `web/split.js`." in result.to_text("markdown")
    write(app, {"faultcast.toml": None})
    assert faultcast.review(app.path).to_dict()["critical"] == ["faultcast.toml", "web/split.js"]
    app.git("checkout", "faultcast.toml")
    app.commit(302, "feat: split")
    app.commit(303, "Test more", {"tests/test_other.py": "x = 1\n"})
    app.commit(304, "Nothing")
    app.git("mv", "README.md", "README.rst")
    app.commit(305, "Rename")
    lanes = faultcast.review(app.path, commits="main..").to_frame()["lane"].tolist()
    assert lanes == ["fast", "standard", "fast", "fast", "standard"]
