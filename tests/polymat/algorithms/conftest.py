import pytest

from polymat.algorithms import basis, kernel


@pytest.fixture
def lifted(monkeypatch):
    """Send even the smallest rational input through the modular algorithms."""
    direct = basis.eliminate

    def swelling(field, *arguments, **options):
        if not field.characteristic:
            raise basis.SwellError
        return direct(field, *arguments, **options)

    monkeypatch.setattr(basis, "eliminate", swelling)
    monkeypatch.setattr(kernel, "MAX_UNKNOWNS", 0)
