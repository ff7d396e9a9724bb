import signal
import sys

import pytest

# What only `scripts/python --all` installs.
HEAVY_FIXTURES = {"sage", "mypy"}


def pytest_addoption(parser):
    parser.addoption("--plain", action="store_true", help="leave out the tests that need Sage or mypy")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--plain"):
        config.hook.pytest_deselected(items=[item for item in items if HEAVY_FIXTURES & set(item.fixturenames)])
        items[:] = [item for item in items if not HEAVY_FIXTURES & set(item.fixturenames)]


@pytest.fixture(scope="session")
def sage():
    import passagemath_pari

    return passagemath_pari


@pytest.fixture
def mypy():
    """The command."""
    return [sys.executable, "-m", "mypy"]


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A shell's background job inherits an ignored SIGINT, under which the tests of Ctrl-C would fail or never end."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
