"""Rewrite the trees that onnxruntime misreads before version 1.30, which some Macs cannot install.

`TreeEnsemble` numbers splits and leaves separately. Where both sides of a root have the same
number, those versions take the root for a leaf, and add some other leaf's weight.
"""

from typing import Any

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

_Field = descriptor_pb2.FieldDescriptorProto
_ONE, _MANY = _Field.LABEL_OPTIONAL, _Field.LABEL_REPEATED
_FLOAT_BYTES = 4

# The plain install has no `onnx`. These are the fields needed here, and the others pass through.
_MESSAGES: dict[str, list[tuple[str, int, Any, Any]]] = {
    "Model": [("graph", 7, _ONE, "Graph")],
    "Graph": [("node", 1, _MANY, "Node")],
    "Node": [("op_type", 4, _ONE, _Field.TYPE_STRING), ("attribute", 5, _MANY, "Attribute")],
    "Attribute": [
        ("name", 1, _ONE, _Field.TYPE_STRING),
        ("t", 5, _ONE, "Tensor"),
        ("floats", 7, _MANY, _Field.TYPE_FLOAT),
        ("ints", 8, _MANY, _Field.TYPE_INT64),
        ("strings", 9, _MANY, _Field.TYPE_BYTES),
    ],
    "Tensor": [("dims", 1, _MANY, _Field.TYPE_INT64), ("raw_data", 9, _ONE, _Field.TYPE_BYTES)],
}


def with_distinct_sides(content: bytes) -> bytes:
    """Return a graph that computes the same, in which the two sides of each root differ."""
    model = _model_class().FromString(content)
    for node in model.graph.node:
        if node.op_type == "TreeEnsemble":
            _copy_leaves({attribute.name: attribute for attribute in node.attribute})
    return bytes(model.SerializeToString())


def parsed_graph(content: bytes) -> Any:
    return _model_class().FromString(content).graph


def _copy_leaves(attributes: dict[str, Any]) -> None:
    weights, targets = attributes["leaf_weights"].t, attributes["leaf_targetids"].ints
    true, false = attributes["nodes_truenodeids"].ints, attributes["nodes_falsenodeids"].ints
    raw = bytearray(weights.raw_data)
    for root in attributes["tree_roots"].ints:
        if (leaf := true[root]) == false[root]:
            side = true if attributes["nodes_trueleafs"].ints[root] else false
            side[root] = len(targets)
            targets.append(targets[leaf])
            raw += raw[leaf * _FLOAT_BYTES : (leaf + 1) * _FLOAT_BYTES]
    weights.raw_data, weights.dims[0] = bytes(raw), len(targets)


def _model_class() -> Any:
    schema = descriptor_pb2.FileDescriptorProto(name="onnx_subset.proto")
    for message_name, fields in _MESSAGES.items():
        message = schema.message_type.add(name=message_name)
        for name, number, label, kind in fields:
            typed = {"type_name": kind} if isinstance(kind, str) else {"type": kind}
            message.field.add(name=name, number=number, label=label, **typed)
    pool = descriptor_pool.DescriptorPool()
    pool.Add(schema)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Model"))
