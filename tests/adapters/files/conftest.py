import itertools
import warnings

import pytest

import motifplug as mp
from motifplug.adapters._files import text


@pytest.fixture(autouse=True)
def no_unexpected_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", mp.MotifplugWarning)
        yield


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a new file, exactly as given."""
    numbers = itertools.count()

    def write(content, suffix=".txt"):
        path = tmp_path / f"file{next(numbers)}{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Write a workbook with one sheet for each keyword."""
    import openpyxl

    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


@pytest.fixture(params=["one block", "many blocks"])
def blocks(request, monkeypatch):
    """Tiny blocks give a small file the seams of a large one."""
    if request.param == "many blocks":
        monkeypatch.setattr(text, "BLOCK_BYTES", 16)
