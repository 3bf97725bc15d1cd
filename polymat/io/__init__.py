"""Reading and writing files."""

from polymat.io.formats.jsonformat import from_json, to_json
from polymat.io.model import Model
from polymat.io.parametric import parse_parametric
from polymat.io.reading import read, read_model, read_text
from polymat.io.storage import write_atomically
from polymat.io.writing import write

__all__ = [
    "Model",
    "from_json",
    "parse_parametric",
    "read",
    "read_model",
    "read_text",
    "to_json",
    "write",
    "write_atomically",
]
