"""Damaged and hostile plans end in a named error, and nothing outside them is read."""

import random
from contextlib import suppress

import ezdxf
import pytest
from PIL import Image
from plan_files import FLOOR, house, write_dxf, write_page

from sensor_deploy import FileError, ReadOptions, SensorDeployError, SettingsError, read_building
from sensor_deploy.readers.plans import limits

SVG = '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink">{}</svg>'


def refusal(path, content=None, **options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(SensorDeployError) as caught:
        read_building(path, ReadOptions(**{"scale": 0.01} | options))
    assert "; " in str(caught.value) and "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.dxf", b"", "empty"),
        ("a.dxf", b"hello", "not DXF"),
        ("a.dxf", b"  0\nSECTION\n  2\nENTITIES\n", "cut short"),
        ("a.dwg", b"AC1032" + bytes(500), "save it as DXF"),
        ("a.pdf", b"%PDF-1.4 and no more", "damaged"),
        ("a.png", b"GIF89a", "no PNG file"),
        ("a.svg", "<html/>", "not SVG"),
        ("a.svg", SVG.format(""), "nothing is drawn"),
        ("a.svg", SVG.format('<image href="other.png"/>'), "only holds a picture"),
        ("a.svg", SVG.format('<g id="a"><use href="#a"/></g>'), "inside each other"),
        ("a.svg", '<!DOCTYPE svg [<!ENTITY a SYSTEM "other.txt">]>' + SVG, "external XML entities"),
    ],
)
def test_what_is_no_plan(tmp_path, name, content, cause):
    assert cause in refusal(tmp_path / name, content)


def test_uses_that_multiply(tmp_path):
    groups = (f'<g id="g{n + 1}">' + f'<use xlink:href="#g{n}"/>' * 10 + "</g>" for n in range(8))
    content = SVG.format('<path id="g0" d="M0 0H9"/>' + "".join(groups))
    assert "over 1,000,000 entities" in refusal(tmp_path / "a.svg", content)


@pytest.mark.parametrize(
    ("depth", "copies", "cause"),
    [(30, 1, "levels of blocks"), (8, 10, "entities"), (0, 1, "itself")],
)
def test_blocks_that_nest(tmp_path, depth, copies, cause):
    document = ezdxf.new()
    for level in range(depth + 1):
        block = document.blocks.new(f"b{level}")
        block.add_line((0, 0), (1, 1))
        for _ in range(copies * (level < depth or not depth)):
            block.add_blockref(f"b{min(level + 1, depth)}", (0, 0))
    document.modelspace().add_blockref("b0", (0, 0))
    document.saveas(tmp_path / "a.dxf")
    assert cause in refusal(tmp_path / "a.dxf")


def test_too_many_pixels_and_pages(tmp_path, monkeypatch):
    Image.new("1", (14_000, 14_000), 1).save(tmp_path / "a.png")
    assert "over 150,000,000 pixels" in refusal(tmp_path / "a.png")
    page = Image.new("L", (10, 10))
    page.save(tmp_path / "a.pdf", save_all=True, append_images=[page] * 3)
    monkeypatch.setattr(limits, "PAGES", 3)
    assert "over 3 pages" in refusal(tmp_path / "a.pdf")


def test_references_are_not_followed(tmp_path):
    write_dxf(tmp_path / "other.dxf", house("double"), unit=0.0005)
    document = ezdxf.readfile(write_dxf(tmp_path / "a.dxf", house("double")))
    document.add_xref_def(str(tmp_path / "other.dxf"), "other")
    document.modelspace().add_blockref("other", (0, 0))
    document.save()
    building = read_building(tmp_path / "a.dxf", ReadOptions(0.001))
    assert building.floor_area == pytest.approx(FLOOR, rel=0.004)
    assert building.warnings == ("External references, not followed; bind them in CAD: 1 (other).",)
    (tmp_path / "other.svg").write_text(SVG.format('<rect id="a" width="900" height="900"/>'))
    assert "nothing is drawn" in refusal(
        tmp_path / "a.svg", SVG.format('<use href="other.svg#a"/>')
    )


def test_impossible_options(tmp_path):
    path = write_dxf(tmp_path / "a.dxf", house("double"))
    assert "outside the drawing" in refusal(path, crops=((1e6, 1e6, 2e6, 2e6),))
    assert "choose among" in refusal(path, wall_layers=("Walls",))
    assert "no building" in refusal(path, scale=1e-6)
    assert "No enclosed room" in refusal(path, scale=0.001, crops=((1e3, 2e3, 4e3, 5e3),))
    with pytest.raises(SettingsError, match="no area"):
        ReadOptions(crops=((0, 0, 0, 5),))
    with pytest.raises(FileError, match="check the path"):
        read_building(tmp_path / "missing.pdf")


@pytest.mark.parametrize("suffix", [".dxf", ".pdf", ".svg", ".png", ".jpg"])
def test_fuzzing(tmp_path, suffix):
    path, rng = tmp_path / f"a{suffix}", random.Random(suffix)
    scale = None
    if suffix == ".dxf":
        write_dxf(path, house("double"))
    else:
        scale = write_page(path, house("filled"))
    original = path.read_bytes()
    for _ in range(12):
        data = bytearray(original)
        for _ in range(rng.choice([1, 3, 20])):
            at = rng.randrange(len(data))
            data[at : at + rng.choice([1, 1, 9])] = rng.choice(
                [b"9", b"e9", b"-", b"nan", b"", b"\xff"]
            )
        path.write_bytes(data)
        with suppress(SensorDeployError):
            assert read_building(path, ReadOptions(scale)).floor_area > 0
