from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

import numerics  # noqa: F401  BLAS must be loaded before it can be limited.

BROWSER_TESTS = Path(__file__).parent / "browser"


# First, so that `-m` selects by these marks too.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(BROWSER_TESTS):
            item.add_marker(pytest.mark.browser)


@pytest.fixture(autouse=True, scope="session")
def one_blas_thread():
    with threadpool_limits(1):
        yield
