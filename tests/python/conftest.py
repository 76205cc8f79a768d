import pytest

import boundscope


@pytest.fixture(scope="session")
def tiger():
    return boundscope.Model.open("tiger")


@pytest.fixture(scope="session")
def solved(tiger):
    return tiger.solve(precision=1e-7)
