import pytest

bpy = pytest.importorskip("bpy")


@pytest.fixture(autouse=True)
def add_on():
    """Every test starts from an empty file, with the add-on newly registered."""
    import sensor_deploy

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    sensor_deploy.register()
    yield
    sensor_deploy.unregister()
