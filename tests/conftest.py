import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def corpus():
    """The folder of reference cases and NLEVP models, which is not part of the project."""
    folder = os.environ.get("POLYMAT_CORPUS")
    if not folder:
        pytest.skip("POLYMAT_CORPUS does not name the folder of reference cases")
    return Path(folder)
