import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def development_data():
    folder = os.environ.get("LEXSPARK_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("LEXSPARK_DATA does not name a folder of development data")
    return Path(folder)


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium, which may reach nothing but files."""
    import shutil

    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=executable,
            args=["--disable-background-networking", "--disable-component-update"],
        )
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def spark():
    """One session for all tests, started as lexspark starts it."""
    from pyspark.sql import SparkSession

    from lexspark.spark.session import spark_context

    with spark_context("local[2]", {"spark.sql.shuffle.partitions": "1"}) as context:
        yield SparkSession(context)
