"""Reads MAT-files of version 4 and of version 7.3, and writes those of version 7."""

import io
import warnings
from typing import Any

import numpy as np

from polymat.errors import FileFormatError, PolymatError
from polymat.extras import import_extra
from polymat.fields import Array
from polymat.io.storage import check_bytes
from polymat.io.variables import MAX_DEPTH, Unusable, Variables, sparse_columns

_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
_NUMERIC = ("double", "single", "int", "uint", "logical")


def is_mat4(data: bytes) -> bool:
    """Tell whether the data begin as a variable of version 4 does. It has no file header."""
    if len(data) < 20:
        return False
    for order, machine in (("<", 0), (">", 1)):
        kind, _, _, is_complex, name_length = np.frombuffer(data, order + "u4", 5).tolist()
        if 0 <= kind - 1000 * machine <= 52 and is_complex <= 1 and 0 < name_length < 256:
            return True
    return False


def read_mat4(data: bytes) -> Variables:
    """Return the variables by name."""
    from scipy.io import loadmat

    # This part of SciPy is plain Python, and reading from memory never allocates beyond the data.
    try:
        with warnings.catch_warnings(action="error"):
            found = loadmat(io.BytesIO(data), spmatrix=False)
    except Exception as error:
        raise FileFormatError(f"the MAT-file is damaged or cut short ({error!s:.80})") from None
    return {
        name: value.astype(np.result_type(value.dtype, np.float64))
        if value.dtype.kind in "iufc"
        else Unusable("text")
        for name, value in found.items()
        if not name.startswith("__")
    }


def is_mat73(data: bytes) -> bool:
    """Tell whether the data are HDF5 behind MATLAB's header."""
    return data.startswith(_HDF5_MARK, 512)


def read_mat73(data: bytes) -> Variables:
    """Return the variables by name. This needs h5py."""
    h5py = import_extra("h5py", "hdf5")
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            return _Hdf5Reader(h5py, file).members(file, depth=0)
    except PolymatError:
        raise
    except Exception as error:  # h5py reports damage through many unrelated types
        raise FileFormatError(f"the MAT-file is damaged or cut short ({error!s:.80})") from None


class _Hdf5Reader:
    def __init__(self, h5py: Any, file: Any) -> None:
        self.h5py, self.file = h5py, file
        self.unpacked = 0

    def members(self, group: Any, depth: int) -> Variables:
        return {
            name: self.value(self.member(group, name), depth)
            for name in group
            if not name.startswith("#")
        }

    def member(self, group: Any, name: str) -> Any:
        if not isinstance(group.get(name, getlink=True), self.h5py.HardLink):
            raise ValueError(f"{name} is missing, or is a link to other data")
        return group[name]

    def numbers(self, dataset: Any) -> Array:
        if dataset.external or dataset.is_virtual:
            raise ValueError("data are kept in other files")
        self.unpacked += dataset.size * dataset.dtype.itemsize
        check_bytes(self.unpacked)
        values = np.asarray(dataset[()])
        if values.dtype.names != ("real", "imag"):
            return values
        combined = values["real"].astype(np.complex128)
        combined.imag = values["imag"]
        return combined

    def value(self, node: Any, depth: int) -> Any:
        kind = node.attrs.get("MATLAB_class", b"")
        kind = kind.decode() if isinstance(kind, bytes) else str(kind)
        if node.attrs.get("MATLAB_empty"):
            return np.zeros((0, 0))
        if "MATLAB_sparse" in node.attrs:
            starts = self.numbers(self.member(node, "jc"))
            values, rows = (
                self.numbers(self.member(node, name)) if "data" in node else np.zeros(0)
                for name in ("data", "ir")
            )
            shape = [int(node.attrs["MATLAB_sparse"]), starts.size - 1]
            return sparse_columns(values, rows, starts, shape)
        if kind == "struct" and depth < MAX_DEPTH:
            return self.members(node, depth + 1)
        if kind == "cell" and depth < MAX_DEPTH and node.size == max(node.shape):
            return [self.value(self.file[link], depth + 1) for link in self.numbers(node).flat]
        if kind.startswith(_NUMERIC):
            return self.numbers(node).T  # HDF5 lists the axes in the opposite order
        return Unusable("text" if kind == "char" else "not a numeric matrix")


def mat_bytes(arrays: dict[str, Array]) -> bytes:
    """Return a compressed MAT-file with these variables."""
    from scipy.io import savemat

    stream = io.BytesIO()
    savemat(stream, arrays, do_compression=True)
    return stream.getvalue()
