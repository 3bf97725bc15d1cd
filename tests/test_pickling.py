import inspect
import io
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import polymat
import polymat_stability

PUBLIC = [getattr(x, name) for x in (polymat, polymat_stability) for name in x.__all__]


def test_new_pickles_name_only_the_public_packages():
    # In a process of its own, since importing Dask changes how all exceptions are pickled.
    code = (
        "import pickle, sys; from tests.releases.samples import samples;"
        "pickle.dump([x for name, x in samples().items() if name != 'routes'], sys.stdout.buffer)"
    )
    data = subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[1])
    modules = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            modules.update([module] * module.startswith("polymat"))
            return super().find_class(module, name)

    Recorder(io.BytesIO(data)).load()
    assert modules == {"polymat", "polymat_stability"}


@pytest.mark.parametrize("kind", list(filter(inspect.isclass, PUBLIC)), ids=lambda x: x.__name__)
def test_the_source_of_a_public_class_is_found(kind):
    assert f"class {kind.__name__}" in inspect.getsource(kind)


def test_a_function_that_has_moved_is_found_by_its_old_pickle():
    assert pickle.loads(b"cpolymat.io.reading\nparse_parametric\n.") is polymat.parse_parametric
