import pytest
from gml import document

from sensor_deploy import ReadOptions
from sensor_deploy.readers.indoorgml import read_indoorgml


@pytest.fixture(scope="session")
def read_file(tmp_path_factory):
    """Read a whole file, given as text or bytes."""
    path = tmp_path_factory.mktemp("indoorgml") / "building.gml"

    def read_file(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_indoorgml(path, ReadOptions(**options))

    return read_file


@pytest.fixture(scope="session")
def read(read_file):
    """Read a document made of the given cells, boundaries and layers."""
    return lambda *parts, **options: read_file(document(*parts), **options)
