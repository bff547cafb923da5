"""Open a fault tree from Open-PSA files or from faultcast's own format, and save one."""

import os
from collections.abc import Mapping
from pathlib import Path

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.documents import ModelSource, content_of
from faultcast.reliability.fault_trees.tree import FaultTree

XML_SUFFIXES = (".xml", ".opsa")


def load_fault_tree(
    model: ModelSource, *more: str | os.PathLike[str], top: str | None = None
) -> FaultTree:
    """Read and check a fault tree.

    Parameters
    ----------
    model : path or dict
        An Open-PSA XML file, a YAML or JSON file, or the content of such a file as a dict.
    *more : path
        Further Open-PSA files of the same model, such as one that holds its basic events.
    top : str, optional
        The gate to analyse. The default is the one gate that no other gate uses.

    References
    ----------
    The Open-PSA Model Exchange Format, version 2.0.

    Examples
    --------
    >>> from faultcast.reliability import fault_trees
    >>> events = {"pump": {"mtbf": "2 years"}, "valve": {"failure_probability": 0.01}}
    >>> tree = fault_trees.load_fault_tree({"gates": {"dry": "pump or valve"}, "events": events})
    >>> tree.top
    'dry'
    """
    if not isinstance(model, Mapping) and is_xml(Path(model)):
        from faultcast.reliability.fault_trees.open_psa.reader import read_open_psa

        return read_open_psa([Path(path) for path in (model, *more)], top)
    from faultcast.reliability.fault_trees.document import from_document

    if more:
        message = tr("Only an Open-PSA model can be spread over several files. Name one file.")
        raise InputError(message, kind="conflict", place=os.fspath(more[0]))
    return from_document(*content_of(model, tr("the fault tree")), top)


def is_xml(path: Path) -> bool:
    """Return whether a file is XML, by its first character or, failing that, by its name."""
    if not path.is_file():  # A pipe can be read only once.
        return path.suffix.lower() in XML_SUFFIXES
    try:
        with path.open("rb") as file:
            start = file.read(4096).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    except OSError:
        return False
    return start.startswith(b"<") and not start.startswith(b"<<")


def save_fault_tree(tree: FaultTree, path: str | os.PathLike[str]) -> None:
    """Write a fault tree as Open-PSA XML, YAML or JSON, according to the file's name.

    Parameters
    ----------
    tree : FaultTree
        From `load_fault_tree` or `from_diagram`.
    path : path
        A name that ends in `.xml`, `.yaml` or `.json`.

    Examples
    --------
    >>> from faultcast.reliability import fault_trees
    >>> events = {"a": {"failure_probability": 0.1}, "b": {"failure_probability": 0.2}}
    >>> tree = fault_trees.load_fault_tree({"gates": {"outage": "a and b"}, "events": events})
    >>> fault_trees.save_fault_tree(tree, "outage.xml")
    >>> list(fault_trees.load_fault_tree("outage.xml").events)
    ['a', 'b']
    """
    from faultcast.reliability.fault_trees.document import to_document
    from faultcast.reliability.fault_trees.open_psa.writer import to_open_psa
    from faultcast.tables.writing import to_yaml, write_json, write_text

    path = Path(path)
    if path.suffix.lower() in XML_SUFFIXES:
        write_text(path, to_open_psa(tree))
    elif path.suffix.lower() == ".json":
        write_json(path, to_document(tree))
    elif path.suffix.lower() in (".yaml", ".yml"):
        write_text(path, to_yaml(to_document(tree)))
    else:
        message = tr("End the name in .xml for Open-PSA, or in .yaml or .json.")
        raise InputError(message, place=path)
