import pytest
from threadpoolctl import threadpool_limits

import numerics  # noqa: F401  BLAS must be loaded before it can be limited.


@pytest.fixture(autouse=True, scope="session")
def one_blas_thread():
    with threadpool_limits(1):
        yield
