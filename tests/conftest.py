import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    """The folder of public and synthetic buildings."""
    folder = os.environ.get("SENSOR_DEPLOY_CORPUS")
    if not folder:
        pytest.skip("SENSOR_DEPLOY_CORPUS is not set")
    return Path(folder).resolve()


@pytest.fixture
def context():
    """Blender's context, in an empty file."""
    bpy = pytest.importorskip("bpy")
    bpy.ops.wm.read_homefile(use_empty=True)
    return bpy.context
