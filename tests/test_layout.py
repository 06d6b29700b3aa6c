"""The shape of the source. import-linter holds the layers; these hold the rest."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).parents[1] / "python"
MOST_FILES_IN_A_FOLDER = 16


def module_name(file):
    return ".".join(file.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__")


def imports_of(file, modules):
    """Also those inside functions, and those for type checking alone."""
    imported = set()
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                imported.add(submodule if submodule in modules else node.module)
    return imported & modules.keys()


def test_no_modules_import_one_another_in_a_circle():
    files = [*SOURCE.rglob("*.py"), *SOURCE.rglob("*.pyi")]
    modules = {module_name(file): file for file in files}
    graph = {name: imports_of(file, modules) for name, file in modules.items()}
    order = list(TopologicalSorter(graph).static_order())  # a CycleError names the circle
    assert order.index("mulsrs.errors") < order.index("mulsrs.cli")


def test_no_class_name_is_used_twice():
    source = "".join(file.read_text("utf-8") for file in SOURCE.rglob("*.py"))
    names = Counter(re.findall(r"^class (\w+)", source, re.MULTILINE))
    assert names["Plan"] == 1
    assert [name for name, count in names.items() if count > 1] == []


def test_only_the_builder_the_checkers_and_the_wording_tell_networked_from_independent():
    asks = re.compile(
        r"\.(has_hubs|has_terminals)\b"
        r'|(==|!=|\bis|\bis not) ("networked"|"independent"|Scenario\.(NETWORKED|INDEPENDENT))'
    )
    allowed = re.compile(r"model/build|case/prices|plans/scenario|checker/|wording|words")
    files = [file for file in SOURCE.rglob("*.py") if asks.search(file.read_text("utf-8"))]
    asking = {file.relative_to(SOURCE).as_posix() for file in files}
    assert "mulsrs/model/build.py" in asking
    assert {name for name in asking if not allowed.search(name)} == set()


def test_no_folder_but_that_of_the_commands_is_crowded():
    sizes = Counter(file.parent for file in SOURCE.rglob("*.py"))
    crowded = {folder.name for folder, size in sizes.items() if size > MOST_FILES_IN_A_FOLDER}
    assert crowded <= {"cli"}
