import os
import signal
import zlib

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# These need packages beyond the runtime dependencies, which not every platform has wheels for.
BEYOND_CORE = {
    "cli",
    "docs",
    "lagged",
    "migrating",
    "peers",
    "plot",
    "screening",
    "tables",
    "types",
    "ztests",
}


def pytest_addoption(parser):
    parser.addoption("--core", action="store_true", help="only what the test-core group can run")
    parser.addoption("--one-in", type=int, default=1, help="a fixed sample of the tests")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("--core") and collection_path.stem.removeprefix("test_") in BEYOND_CORE:
        return True
    return None


def pytest_collection_modifyitems(config, items):
    """Each vector path gets a sample of its own."""
    path, count = os.environ.get("ROLLSTAT_SIMD", ""), config.getoption("--one-in")
    items[:] = [item for item in items if zlib.crc32(f"{path}{item.nodeid}".encode()) % count == 0]


@pytest.fixture
def interruptible():
    """A shell's background job starts with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
