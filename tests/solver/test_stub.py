"""The type stub of the Rust core against the module."""

import ast
import inspect
from pathlib import Path

from mulsrs import _core


def stated(body):
    """A stub's names: a class has its own, a function its parameters, and others None."""
    names = {}
    for node in body:
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            names[node.name] = stated(node.body)
        elif isinstance(node, ast.FunctionDef):
            parameters = [
                argument.arg for argument in node.args.args if argument.arg not in ("self", "cls")
            ]
            names[node.name] = None if node.decorator_list else parameters
        elif isinstance(node, ast.AnnAssign) and not node.target.id.startswith("_"):
            names[node.target.id] = None
    return names


def built(owner):
    names = {}
    for name, value in vars(owner).items():
        if inspect.isclass(value) and not name.startswith("_"):
            names[name] = built(value)
        elif name == "__new__" or not name.startswith("_"):
            function = owner if name == "__new__" else value
            is_called = callable(function)
            names[name] = (
                [p for p in inspect.signature(function).parameters if p != "self"]
                if is_called
                else None
            )
    return names


def test_the_stub_states_every_name_and_parameter_of_the_core():
    stub = Path(_core.__file__).with_name("_core.pyi")
    assert stated(ast.parse(stub.read_text(encoding="utf-8")).body) == built(_core)
