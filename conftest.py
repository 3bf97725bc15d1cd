"""Gives the examples in docstrings the public names, as a user has them."""

import os

import pytest

# With a process on each core, the waiting threads of BLAS only take time from the others.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def _public_names(request: pytest.FixtureRequest) -> None:
    if isinstance(request.node, pytest.DoctestItem) and request.path.suffix == ".py":
        import polymat
        import polymat_stability

        for package in polymat, polymat_stability:
            request.node.dtest.globs.update({x: getattr(package, x) for x in package.__all__})
