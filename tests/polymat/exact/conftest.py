import pytest

from polymat.exact import kernel
from polymat.exact.forms import basis, echelon


@pytest.fixture
def lifted(monkeypatch):
    """Send even the smallest input through the algorithms for large input."""
    direct = basis.eliminate

    def swelling(field, *arguments, **options):
        if not field.characteristic:
            raise basis.SwellError
        return direct(field, *arguments, **options)

    monkeypatch.setattr(basis, "eliminate", swelling)
    monkeypatch.setattr(kernel, "MAX_UNKNOWNS", 0)
    monkeypatch.setattr(echelon, "MAX_SIZE", 0)
