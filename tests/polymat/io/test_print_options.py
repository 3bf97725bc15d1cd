import contextlib
from importlib.util import find_spec

import numpy as np
import pytest

from polymat import FileFormatError
from polymat.io.formats.nastran import op4


@pytest.mark.skipif(not find_spec("pyyeti"), reason="needs the nastran extra")
def test_reading_op4_leaves_numpys_printing_alone(monkeypatch):
    import_extra, imported = op4.import_extra, []

    def as_the_first_time(name, extra):
        np.set_printoptions(legacy="1.13")  # as pyyeti does, but only once in a process
        imported.append(name)
        return import_extra(name, extra)

    monkeypatch.setattr(op4, "import_extra", as_the_first_time)
    with np.printoptions(legacy=False):
        before = np.get_printoptions()
        with contextlib.suppress(FileFormatError):
            op4.read_op4(b"")
        assert imported == ["pyyeti.nastran.op4"] and np.get_printoptions() == before
