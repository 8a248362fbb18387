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
BEYOND_CORE = {"cli", "docs", "lagged", "peers", "plot", "screening", "tables", "ztests"}


def pytest_addoption(parser):
    parser.addoption("--core", action="store_true", help="only what the test-core group can run")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("--core") and collection_path.stem.removeprefix("test_") in BEYOND_CORE:
        return True
    return None
