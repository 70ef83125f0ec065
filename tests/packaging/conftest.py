import pytest
from installs import Installs


@pytest.fixture(scope="session")
def zz(tmp_path_factory):
    return Installs(tmp_path_factory.mktemp("zz"))
