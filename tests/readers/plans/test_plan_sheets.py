"""Units, sheets with several drawings, storeys, and what is handed back."""

import base64
import io
import re

import pytest
from matplotlib.backends.backend_pdf import PdfPages
from PIL import Image
from plan_files import FLOOR, POINT, figure, house, moved, write_dxf, write_page

import sensor_deploy as sd
from sensor_deploy import ReadOptions, read_building
from sensor_deploy.building.plans.edits import Edit
from sensor_deploy.readers.buildings import reread_building
from sensor_deploy.readers.plans.files import parse_crop


@pytest.mark.parametrize("unit", [0.001, 0.01, 0.0254, 0.3048, 1.0])
@pytest.mark.parametrize("header", [0, 1, 4])
def test_the_unit_is_found_whatever_the_header_says(tmp_path, unit, header):
    building = read_building(
        write_dxf(tmp_path / "a.dxf", house("double"), unit=unit, header=header)
    )
    assert building.source["scale"] == unit
    assert "12.2 x 8.2 m" in building.warnings[0]
    assert ("though its header" in building.warnings[0]) == (
        unit != {1: 0.0254, 4: 0.001}.get(header, unit)
    )


@pytest.mark.parametrize("suffix", [".png", ".pdf", ".svg"])
def test_a_page_without_a_scale_is_refused(tmp_path, suffix):
    write_page(tmp_path / f"a{suffix}", house("filled"))
    with pytest.raises(sd.SettingsError, match="give --scale as the metres in one"):
        read_building(tmp_path / f"a{suffix}")


def test_the_crops_that_are_offered_stack_as_storeys(tmp_path):
    path = write_dxf(tmp_path / "a.dxf", house("double") + moved(house("double"), x=21.37, y=1.21))
    first = read_building(path, ReadOptions(0.001))
    assert first.floor_area == pytest.approx(FLOOR, rel=0.004)
    crops = tuple(map(parse_crop, re.findall(r"--crop=(\S+)", first.warnings[0])))
    both = read_building(path, ReadOptions(0.001, storey_height=3.5, crops=crops))
    assert [storey.elevation for storey in both.storeys] == [0, 3.5] and not both.warnings
    assert both.floor_area == pytest.approx(2 * FLOOR, rel=0.004)
    assert both.bounds.ravel() == pytest.approx([0.1, 0.1, 0, 11.9, 7.9, 7], abs=0.02)


def test_pages_are_chosen_and_stacked(tmp_path):
    with PdfPages(tmp_path / "a.pdf") as pages:
        for marks in (house("single"), house("filled"), moved(house("filled"), x=1)):
            pages.savefig(figure(marks))
    assert "first of 3 pages" in read_building(tmp_path / "a.pdf", ReadOptions(POINT)).warnings[0]
    upper = read_building(tmp_path / "a.pdf", ReadOptions(POINT, pages=(2, 3)))
    assert upper.floor_area == pytest.approx(2 * FLOOR, rel=0.004)
    assert upper.bounds[1, 0] - upper.bounds[0, 0] == pytest.approx(11.8, abs=0.02)
    with pytest.raises(sd.FileError, match="no page 4; choose a page from 1 to 3"):
        read_building(tmp_path / "a.pdf", ReadOptions(POINT, pages=(4,)))


def test_a_layout_gives_its_mended_plan_again(tmp_path):
    path = write_dxf(tmp_path / "a.dxf", house("double"))
    options = ReadOptions(crops=((-1e3, -1e3, 13e3, 9e3),), edits=(Edit("out", ((9e3, 6e3),)),))
    building = read_building(path, options)
    sd.write_layout(sd.Layout({"omni": sd.Omni()}, (), source=building.source), tmp_path / "a.json")
    again = reread_building(path, sd.read_layout(tmp_path / "a.json").source)
    assert (
        again.floor_area == building.floor_area < 0.75 * FLOOR and again.source == building.source
    )


def test_the_report_has_the_drawing_under_the_coverage(tmp_path):
    scale = write_page(tmp_path / "a.png", house("filled"))
    building = read_building(tmp_path / "a.png", ReadOptions(scale))
    layout = sd.Layout({"omni": sd.Omni()}, (sd.Sensor("S1", "omni", (6.5, -10, 2.9)),))
    sd.write_report(building, layout, tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert (
        page.index('class="backdrop"') < page.index('class="covered"') and "img-src data:" in page
    )
    picture = Image.open(
        io.BytesIO(base64.b64decode(re.search(r'base64,([^"]+)', page)[1]))
    ).convert("L")
    (left, low), (right, high) = building.backdrops[0].box

    def shade(x, y):
        across, down = (x - left) / (right - left), (high - y) / (high - low)
        return picture.getpixel((int(across * picture.width), int(down * picture.height)))

    assert shade(9, -8) < 60 and shade(8.5, -8) > 200  # The partition, and the room beside it.


def test_only_a_plan_has_pages():
    with pytest.raises(sd.SettingsError, match="Only a floor plan has pages"):
        read_building(sd.EXAMPLE, ReadOptions(pages=(2,)))
