import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import polymat
import polymat_stability
from tests.releases.record import run_command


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


def test_the_paper_needs_only_public_names():
    root = Path(polymat_stability.__file__).parent
    for path in root.rglob("*.py"):
        is_paper = "hankel" in (path.parent.name, path.stem)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if is_paper and isinstance(node, ast.ImportFrom):
                assert not node.module.startswith("polymat."), path
                if node.module == "polymat":
                    assert {alias.name for alias in node.names} <= set(polymat.__all__), path
            if isinstance(node, ast.Attribute):
                assert "raw" not in node.attr.split("_"), path


def test_both_packages_tell_the_version():
    assert polymat.__version__ == polymat_stability.__version__
    assert run_command(["--version"])[1].split() == ["polymat-stability", polymat.__version__]


@pytest.mark.parametrize("package", ["polymat", "polymat_stability"])
def test_importing_loads_no_heavy_package(package):
    heavy = {"scipy", "sympy", "matplotlib", "hypothesis", "dask"}
    code = f"import sys, {package}; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
