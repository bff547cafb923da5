import pytest

from faultcast.trackers.versions import Release, split_versions


@pytest.mark.parametrize(
    ("asked", "inside", "outside"),
    [
        (
            "4.2",
            ["v4.2.0", "4.2-RC2", "4.2.0-beta.1", "Release 4.2", "Shop\\Release 4.2\\Sprint 1"],
            ["4.20", "14.2", "4.2.1", "4.1", "42", "Shop\\Release 4.3\\Sprint 4", "Sprint 4.2"],
        ),
        ("4.2-RC1", ["4.2.0-rc.1", "4.2 RC 1"], ["4.2-RC2", "4.2"]),
        ("ios 4.2", ["iOS-4.2.0"], ["android 4.2"]),
        ("4.0", ["4", "4.0.0"], ["4.1", "Sprint 4"]),
        ("Release 4.2\\Sprint 1", ["Shop\\Release 4.2\\Sprint 1"], ["Shop\\Release 4.2\\Sprint 2"]),
        ("Hazel", ["hazel", "Shop/Hazel/Week 2"], ["Hazelnut"]),
    ],
)
def test_a_release_takes_its_candidates_and_iterations(asked, inside, outside):
    assert [name for name in (*inside, *outside) if Release([asked]).includes(name)] == inside


@pytest.mark.parametrize(
    ("affected", "planned", "blocks"),
    [
        ("", "", True),
        ("", "4.2", True),
        ("4.1", "4.2-RC3", True),
        ("4.1", "", True),
        ("4.2", "4.3", True),
        ("4.x", "5.0", True),
        ("", "Backlog", True),
        ("", "Sprint 9", True),
        ("", "March 2026", True),
        ("4.1", "4.1.1", False),
        ("", "4.2.1", False),
        ("5.0", "", False),
        ("", "Release 5", False),
    ],
)
def test_an_open_item_blocks_unless_it_clearly_belongs_to_another(affected, planned, blocks):
    lists = ([name] if name else [] for name in (affected, planned))
    assert Release(["4.2"]).is_blocked_by(*lists) == blocks


def test_only_versions_are_split_at_spaces():
    assert split_versions(("4.2 4.2-RC2", "Release 4.3")) == ("4.2", "4.2-RC2", "Release 4.3")
