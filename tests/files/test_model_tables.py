import pytest

from sensor_deploy import Directional, FileError, Fisheye, read_models

DOME = Directional(hfov=102.5, vfov=54, resolution=(2688, 1520), cost=1250)


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "models.csv").write_text(text, encoding)
    return read_models(tmp_path / "models.csv")


@pytest.mark.parametrize(
    "text",
    [
        "name,width,height,hfov,vfov,cost\nDome,2688,1520,102.5,54,1250",
        "Price list\n\nPrice (EUR);Model;Resolution;Horizontal FOV (°);Vertical FOV\n"
        "1.250,00 €;Dome;2688 x 1520;102,5°;54°\nTotal;;;;",
        "Camera\tWidth (px)\tHeight\tHFOV\tVFOV\tUnit cost\n"
        'Dome\t"2,688"\t1520 px\t102.5\t54\t$1250',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_camera_a_row_however_it_is_typed(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == {"Dome": DOME}


def test_varifocal_corridor_and_other_kinds(tmp_path):
    text = "name,kind,resolution,hfov,vfov,corridor mode\n"
    text += "Zoom,,2688x1520,104°-29°,16 ~ 55,Yes\nEye,fisheye,3000x3000,,,"
    zoom = Directional(
        hfov=104, vfov=55, tele_hfov=29, tele_vfov=16, corridor=True, resolution=(2688, 1520)
    )
    assert read(tmp_path, text) == {"Zoom": zoom, "Eye": Fisheye(resolution=(3000, 3000))}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,1920,1080,54,100", "Line 2: No lens"),
        ("A,1920,1080,wide,", "Line 2: hfov is 'wide'"),
        ("A,,,90,", "Line 2: The resolution is missing"),
        ("A,1920,1080,,50", "Line 2: hfov is empty"),
        ("A,1920,1080,90,\nA,1920,1080,80,", "Line 3: .*repeated"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, row, message):
    with pytest.raises(FileError, match=message):
        read(tmp_path, f"name,width,height,hfov,vfov\n{row}")


def test_one_model_without_a_price_is_refused(tmp_path):
    with pytest.raises(FileError, match="Line 3: cost is empty"):
        read(tmp_path, "name,resolution,hfov,price\nA,1920x1080,60,200\nB,1920x1080,60,")


def test_the_public_datasheets_are_read(corpus):
    models = read_models(corpus / "cameras.csv")
    assert len(models) >= 12 and all(model.lens for model in models.values())
