"""Messages stay short, and state the limit that was passed."""

import pytest

from faultcast.errors import InputError, listed
from faultcast.messages import place, reworded, tr, warning
from faultcast.reliability.rate_arguments import check_rates


def test_a_huge_name_in_a_list_is_cut_short():
    assert listed(["a", "x" * 100_000, "b"]) == f"a, {'x' * 197}..., b"


def test_a_list_shows_the_characters_that_cannot_be_seen():
    assert listed(["a\x1b[2J", "b\nc", "C:\\дані"]) == r"a\x1b[2J, b\nc, C:\дані"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"time": 1e31}, "--time must be from 0 to 1e+30; got 1e+31."),
        ({"time": -1}, "--time must be from 0 to 1e+30; got -1."),
        ({"time": 1, "fault_rate": 1e-40}, "--fault-rate must be from 1e-30 to 1e+30; got 1e-40."),
    ],
)
def test_a_number_out_of_range_is_told_both_ends(given, message):
    with pytest.raises(InputError) as caught:
        check_rates(**given, scored=True)
    assert str(caught.value) == message


def test_shortening_a_path_keeps_the_facts_of_a_message():
    def shortened(text):
        return text.replace("/long/", "")

    where, cause = place("/long/a.yaml", key="b"), tr("line {line}", line=3)
    note = reworded(warning(cause, kind="odd", place=where), shortened)
    error = InputError(cause, kind="missing", place=where).reworded(shortened)
    assert (note, note.severity) == ("Warning: a.yaml, at b: line 3", "warning")
    assert (str(error), error.kind) == ("a.yaml, at b: line 3", "missing")
    for facts in (note, error):
        assert (facts.place.file, facts.place.key, facts.arguments) == ("a.yaml", "b", {"line": 3})


def test_a_key_is_shown_on_one_short_line_and_kept_whole():
    where = place("a.yaml", key="b.\n" + "c" * 5000)
    assert where == "a.yaml, at b.\\n" + "c" * 193 + "..."
    assert len(where.key) == 5003
