import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import polymat
import polymat_stability


def public_values(package):
    for name in package.__all__:
        value = getattr(package, name)
        if callable(value) or inspect.ismodule(value):
            yield name, value
        if inspect.isclass(value):
            for member, attribute in inspect.getmembers(value):
                is_ours = any(
                    member in vars(base) and base.__module__.startswith("polymat")
                    for base in value.__mro__
                )
                is_code = inspect.isroutine(attribute) or isinstance(attribute, property)
                if is_ours and is_code and not member.startswith("_"):
                    yield f"{name}.{member}", attribute


@pytest.mark.parametrize("package", [polymat, polymat_stability])
def test_every_public_name_is_documented(package):
    assert [name for name, value in public_values(package) if not inspect.getdoc(value)] == []


def test_stability_uses_only_public_names():
    for path in Path(polymat_stability.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module == "polymat":
                assert {alias.name for alias in node.names} <= set(polymat.__all__), path
            if isinstance(node, ast.Attribute):
                assert "raw" not in node.attr.split("_"), path


@pytest.mark.parametrize("package", ["polymat", "polymat_stability"])
def test_importing_loads_no_heavy_package(package):
    heavy = {"scipy", "sympy", "matplotlib", "hypothesis", "dask"}
    code = f"import sys, {package}; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
