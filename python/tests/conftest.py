import passagemath_pari
import pytest


@pytest.fixture(scope="session")
def sage():
    return passagemath_pari
