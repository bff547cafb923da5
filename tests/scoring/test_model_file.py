import hashlib
import json
import zipfile
from pathlib import Path

import onnx
import pandas as pd
import pytest
from onnx import TensorProto, helper

from faultcast import InputError, load_model
from faultcast.model import archive
from support import SAMPLES


@pytest.fixture
def entries(trained):
    with zipfile.ZipFile(trained.model) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def load_from(entries):
    with zipfile.ZipFile("changed.fcm", "w") as packed:
        for name, content in entries.items():
            packed.writestr(name, content)
    return load_model("changed.fcm")


def with_manifest(entries, **changes):
    return entries | {"manifest.json": json.dumps(json.loads(entries["manifest.json"]) | changes)}


def test_a_model_of_format_1_gives_the_scores_stored_beside_it():
    stored = pd.read_csv(SAMPLES / "model-scores.csv")
    scores = load_model(SAMPLES / "model.fcm").score(stored)
    for column in ("probability", "expected_faults"):
        assert scores[column].tolist() == pytest.approx(stored[column].tolist(), abs=1e-5)


def test_it_holds_a_manifest_and_a_graph_for_each_learner_with_weight(entries, trained):
    members = set(trained.metrics["stack"]["shares"]) - {"size"}
    assert set(entries) == {"manifest.json", *(f"{name}.onnx" for name in members)}
    assert "k_nearest_neighbours" not in members
    assert load_from(with_manifest(entries)).manifest.scores["verdict"] == "better than size"


def test_every_truncation_is_refused(trained):
    content = trained.model.read_bytes()
    for length in (0, 3, 100, len(content) // 2, len(content) - 1):
        Path("cut.fcm").write_bytes(content[:length])
        with pytest.raises(InputError, match=r"cut\.fcm: cannot be loaded"):
            load_model("cut.fcm")


def test_alterations_are_refused(entries):
    graph = next(name for name in entries if name.endswith(".onnx"))
    for altered in (
        with_manifest(entries, threshold=0.9),
        entries | {graph: entries[graph] + b"\0"},
        entries | {"../outside.py": b"print()"},
        {name: content for name, content in entries.items() if name != graph},
    ):
        with pytest.raises(InputError, match="altered"):
            load_from(altered)


def test_a_newer_format_says_to_upgrade(entries):
    with pytest.raises(InputError, match=r"format version 99.*Upgrade"):
        load_from(with_manifest(entries, format_version=99))


def test_a_file_that_unpacks_too_far_is_refused(entries, monkeypatch):
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="past the limit"):
        load_from(entries)


def test_a_graph_that_reads_another_file_is_refused_despite_good_checksums(model):
    Path("neighbour.bin").write_bytes(bytes(4))
    tensor = TensorProto(
        name="w", data_type=TensorProto.FLOAT, dims=[1], data_location=TensorProto.EXTERNAL
    )
    tensor.external_data.append(onnx.StringStringEntryProto(key="location", value="neighbour.bin"))
    ends = [[helper.make_tensor_value_info(name, TensorProto.FLOAT, None)] for name in "xy"]
    graph = helper.make_graph([helper.make_node("Add", ["x", "w"], ["y"])], "g", *ends, [tensor])
    content = helper.make_model(graph).SerializeToString()
    member = model.manifest.members[0].model_copy(
        update={"sha256": hashlib.sha256(content).hexdigest()}
    )
    manifest = model.manifest.model_copy(update={"members": (member,)})
    Path("forged.fcm").write_bytes(archive.pack(manifest, {member.name: content}))
    with pytest.raises(InputError, match="outside the file"):
        load_model("forged.fcm")
