"""Reads MAT-files of version 4, and writes those of versions 6 and 7, through SciPy."""

import io
import warnings
from typing import Any

import numpy as np

from polymat.errors import FileFormatError
from polymat.io.variables import Named, Unusable, Variables


def is_mat4(data: bytes) -> bool:
    """Tell whether the data begin as a variable of version 4 does. It has no file header."""
    if len(data) < 20:
        return False
    for order, machine in (("<", 0), (">", 1)):
        kind, _, _, is_complex, name_length = np.frombuffer(data, order + "u4", 5).tolist()
        if 0 <= kind - 1000 * machine <= 52 and is_complex <= 1 and 0 < name_length < 256:
            return True
    return False


def read_mat4(data: bytes) -> Named:
    """Return the variables by name."""
    from scipy.io import loadmat, whosmat

    # This part of SciPy is plain Python, and reading from memory never allocates beyond the data.
    try:
        with warnings.catch_warnings(action="error"):
            found = loadmat(io.BytesIO(data), spmatrix=False)
            names = [name for name, _, _ in whosmat(io.BytesIO(data))]
    except Exception as error:
        raise FileFormatError(f"the MAT-file is damaged or cut short ({error!s:.80})") from None
    return Named.of([(name, _numeric(found[name])) for name in names])


def _numeric(value: Any) -> Any:
    if value.dtype.kind not in "iufc":
        return Unusable("not a numeric matrix")
    return value.astype(np.result_type(value.dtype, "f4" if value.dtype.kind in "fc" else "f8"))


def mat_bytes(arrays: Variables, *, compress: bool = True) -> bytes:
    """Return a MAT-file with these variables."""
    from scipy.io import savemat

    stream = io.BytesIO()
    savemat(stream, arrays, do_compression=compress, long_field_names=True)
    return stream.getvalue()
