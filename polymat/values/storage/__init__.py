"""The two ways to hold a polynomial matrix, each with the arithmetic that suits it.

Both have the same methods, which take operands over their own field and of fitting shapes. An
operation on sparse storage gives dense storage where its result has no sparse form.
"""

from polymat.values.storage.dense import DenseStorage
from polymat.values.storage.sparse import SparseStorage, Storage, joined

__all__ = ["DenseStorage", "SparseStorage", "Storage", "joined"]
