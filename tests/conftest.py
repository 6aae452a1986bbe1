import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """No test sees the galaxies that the developer has fetched, or writes beside them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SIDM_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def sparc_folder():
    if not (folder := os.environ.get("SIDM_SPARC_FOLDER")):
        pytest.skip("SIDM_SPARC_FOLDER does not name a folder with SPARC's files")
    return folder


@pytest.fixture(scope="session")
def sparc(sparc_folder):
    from sidm_model.galaxies import read_galaxies

    return read_galaxies(sparc_folder)
