import pytest


@pytest.fixture
def context():
    """Blender's context, in an empty file."""
    bpy = pytest.importorskip("bpy")
    bpy.ops.wm.read_homefile(use_empty=True)
    return bpy.context
