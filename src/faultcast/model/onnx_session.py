"""Run a learner's ONNX graph, without letting it read any other file."""

from collections.abc import Mapping
from pathlib import Path
from threading import Lock

import numpy as np
import onnxruntime

from faultcast.messages import tr
from faultcast.model.archive import AnyManifest, damaged, unpack
from faultcast.model.manifest import Manifest

# A tensor kept in another file needs the key `location`. The vendor's domain holds the operators
# that take paths. Protocol buffers store both as plain bytes.
_OUTSIDE_REFERENCES = (b"location", b"com.microsoft")
_FATAL_ONLY = 4
_MISREADS_ROOTS = tuple(map(int, onnxruntime.__version__.split(".")[:2])) < (1, 30)


class Graph:
    """A graph that takes float32 features. The last column of its last output is a probability."""

    def __init__(self, content: bytes, name: str, origin: str) -> None:
        self._name, self._origin = name, origin
        if any(word in content for word in _OUTSIDE_REFERENCES):
            raise damaged(
                origin, tr("the graph of {name} refers to something outside the file", name=name)
            )
        # This is all that helps a program that imported onnxruntime before faultcast.
        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.log_severity_level = _FATAL_ONLY
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
        options.add_session_config_entry("session.load_model_format", "ONNX")
        # Members run in turn, and one that spins while idle takes a core from the next.
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        try:
            if _MISREADS_ROOTS:
                from faultcast.model.tree_roots import with_distinct_sides

                content = with_distinct_sides(content)
            self._session = onnxruntime.InferenceSession(
                content, options, providers=["CPUExecutionProvider"], enable_fallback=0
            )
            self._input = self._session.get_inputs()[0].name
            self._output = self._session.get_outputs()[-1].name
        except Exception:  # The runtime's errors share no narrower base.
            raise damaged(origin, tr("the graph of {name} is not valid ONNX", name=name)) from None

    def probability(self, features: np.ndarray) -> np.ndarray:
        try:
            (output,) = self._session.run([self._output], {self._input: features})
            probability = output.reshape(len(features), -1)[:, -1].astype(float)
        except Exception:
            raise damaged(
                self._origin, tr("the graph of {name} does not run", name=self._name)
            ) from None
        if not np.isfinite(probability).all():
            raise damaged(
                self._origin, tr("the graph of {name} gives no probability", name=self._name)
            )
        return probability


class Graphs:
    """A file's graphs by name. Each is built when it is first needed."""

    def __init__(self, contents: Mapping[str, bytes], origin: str) -> None:
        self.contents, self._origin = dict(contents), origin
        self._built: dict[str, Graph] = {}
        self._lock = Lock()

    def __getitem__(self, name: str) -> Graph:
        with self._lock:
            if name not in self._built:
                self._built[name] = Graph(self.contents[name], name, self._origin)
        return self._built[name]


Contents = tuple[AnyManifest, Graphs]


def read_contents(source: Path | bytes, origin: str) -> Contents:
    """A table needs every graph, where a repository needs those of one stack or two."""
    manifest, contents = unpack(source, origin)
    graphs = Graphs(contents, origin)
    for member in manifest.members if isinstance(manifest, Manifest) else ():
        graphs[member.name]
        del graphs.contents[member.name]
    return manifest, graphs
