"""What holds both for the tests and for the examples in docstrings."""

import os

import pytest

# Each of pytest's workers fills a core, so more threads of linear algebra only compete for it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def _empty_folder_for_examples(request):
    """Some of the examples write files."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
