"""The shape of the source. import-linter holds the layers; these hold the rest."""

import ast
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


def test_no_folder_but_that_of_the_commands_is_crowded():
    sizes = Counter(file.parent for file in SOURCE.rglob("*.py"))
    crowded = {folder.name for folder, size in sizes.items() if size > MOST_FILES_IN_A_FOLDER}
    assert crowded <= {"cli"}
