import pytest
from hypothesis import HealthCheck, settings

import dxf2track
from tests.support.places import DRAWINGS, SHARED

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the folder of other people's drawings, ../shared, is absent")
    return SHARED


@pytest.fixture(scope="session")
def paper():
    return dxf2track.load(DRAWINGS / "paper-2-1.dxf")


@pytest.fixture(scope="session")
def station():
    return dxf2track.load(DRAWINGS / "station.dxf")
