"""The package's files import each other in one direction only."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import seqbound


def imported(source, modules):
    """The package's modules that a file imports, in a function or a condition too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            paths = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = ["seqbound"] * node.level + ([node.module] if node.module else [])
            paths = [".".join([*start, alias.name]) for alias in node.names]
        else:
            continue
        for package, module, *_ in (f"{path}.".split(".") for path in paths):
            if package == "seqbound":
                yield module if module in modules else "__init__"


def order(sources):
    graph = {name: set(imported(text, sources)) for name, text in sources.items()}
    return list(TopologicalSorter(graph).static_order())


def test_no_files_import_each_other_in_a_cycle():
    files = Path(seqbound.__file__).parent.glob("*.py*")
    found = order({file.stem: file.read_text(encoding="utf-8") for file in files})
    assert found.index("_errors") < found.index("_model") < found.index("__init__")


@pytest.mark.parametrize(
    "back",
    [
        "def f():\n    from .a import x",
        "if TYPE_CHECKING:\n    from . import a",
        "import seqbound.a",
        "from seqbound import Model",
    ],
)
def test_a_hidden_cycle_would_be_found(back):
    with pytest.raises(CycleError):
        order({"__init__": "from . import a", "a": "from .b import y", "b": back})
