import doctest
import inspect
import io
import pickle

import pytest

import polymat
import polymat_stability
from tests.releases.samples import samples

PUBLIC = [getattr(x, name) for x in (polymat, polymat_stability) for name in x.__all__]


def test_new_pickles_name_only_the_public_packages():
    values = [
        value for name, value in samples().items() if name not in ("routes", "warnings", "refusal")
    ]
    modules = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            modules.update([module] * module.startswith("polymat"))
            return super().find_class(module, name)

    Recorder(io.BytesIO(pickle.dumps(values))).load()
    assert modules == {"polymat", "polymat.errors", "polymat_stability"}


def methods_with_examples():
    """Doctest passes over the methods of a class that names another module as its home."""
    for kind in filter(inspect.isclass, PUBLIC):
        for member in vars(kind).values():
            function = getattr(member, "__func__", getattr(member, "fget", member))
            if inspect.isfunction(function) and ">>>" in (function.__doc__ or ""):
                yield function


@pytest.mark.parametrize("method", list(methods_with_examples()), ids=lambda x: x.__qualname__)
def test_the_examples_of_public_methods_hold(method):
    names = vars(polymat) | vars(polymat_stability)
    test = doctest.DocTestParser().get_doctest(method.__doc__, names, method.__name__, None, None)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(test).failed == 0
