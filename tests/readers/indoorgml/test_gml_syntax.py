"""The many ways to write one room of 5 x 4 x 3 m."""

import re

import gml
import numpy as np
import pytest
from gml import box, cell, document, polygon, warned

from sensor_deploy import Role

ROOM = box(0, 0, 5, 4)
PLAIN = document(cell("A", ROOM))


def assert_is_the_room(building):
    assert building.floor_area == pytest.approx(20)
    assert gml.area_of(building, Role.WALL) == pytest.approx(54)
    assert gml.area_of(building, Role.CEILING) == pytest.approx(20)


def listed(tag, within=" ", between=" ", attributes="", size=3):
    def write(points):
        text = between.join(within.join(map(str, point[:size])) for point in points)
        return f"<gml:{tag} {attributes}>{text}</gml:{tag}>"

    return write


SPELLINGS = {
    "1.0.3": PLAIN,
    "1.0.1": re.sub("</?core:cellSpaceGeometry>", "", PLAIN),
    "1.1": PLAIN.replace("indoorgml/1.0", "indoorgml/1.1"),
    "other prefixes": PLAIN.replace("core:", "ns5:").replace("gml:", "g:"),
    "no namespaces": re.sub(r'core:|gml:| xmlns:\w+="[^"]*"', "", PLAIN),
    "upper case": PLAIN.upper(),
    "extension class": PLAIN.replace("core:CellSpace", "ext:PublicSafetyUnit"),
    "no member": re.sub("</?core:cellSpaceMember>", "", PLAIN),
    "multi-surface": re.sub("</?gml:Solid>", "", PLAIN).replace("Shell", "MultiSurface"),
    "composite surface": PLAIN.replace("Shell", "CompositeSurface"),
    "patches": PLAIN.replace(
        "<gml:Polygon >", "<gml:Surface><gml:patches><gml:PolygonPatch>"
    ).replace("</gml:Polygon>", "</gml:PolygonPatch></gml:patches></gml:Surface>"),
    "curve rings": PLAIN.replace(
        "<gml:LinearRing>", "<gml:Ring><gml:curveMember><gml:LineString>"
    ).replace("</gml:LinearRing>", "</gml:LineString></gml:curveMember></gml:Ring>"),
    "empty 2D geometry": PLAIN.replace("<core:Geometry3D>", "<core:Geometry2D/><core:Geometry3D>"),
    "2D geometry too": PLAIN.replace(
        "<core:Geometry3D>",
        f"<core:Geometry2D>{polygon(ROOM[0])}</core:Geometry2D><core:Geometry3D>",
    ),
    "comments and CDATA": PLAIN.replace(">5 4 3<", "><![CDATA[5 4]]><!-- z --> 3<"),
    "blank line first": f'\n <?xml version="1.0"?>{PLAIN}',
    "external DTD, not fetched": f'<!DOCTYPE IndoorFeatures SYSTEM "missing.dtd">{PLAIN}',
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_give_the_same_room_without_warnings(read_file, spelling):
    building = read_file(SPELLINGS[spelling])
    assert_is_the_room(building)
    assert building.warnings == ()


def test_version_2(read_file):
    building = read_file(
        f"""<IndoorFeatures><layers><ThematicLayer id="L"><theme>Physical</theme><primalSpace>
        <PrimalSpaceLayer><cellSpaceMember><CellSpace id="c1"><level>2F</level>
        <cellSpaceName>Lab</cellSpaceName><cellSpaceGeom><CellSpaceGeometry><Geometry3D>
        {gml.solid(ROOM)}</Geometry3D></CellSpaceGeometry></cellSpaceGeom><boundedBy href="#b1"/>
        </CellSpace></cellSpaceMember><cellBoundaryMember><CellBoundary id="b1">
        <isVirtual>true</isVirtual><cellBoundaryGeom>{polygon(ROOM[2])}</cellBoundaryGeom>
        </CellBoundary></cellBoundaryMember></PrimalSpaceLayer></primalSpace></ThematicLayer>
        </layers></IndoorFeatures>"""
    )
    assert (building.spaces[0].name, building.storeys[0].name) == ("Lab", "2F")
    assert gml.area_of(building, Role.WALL) == pytest.approx(54 - 15)


@pytest.mark.parametrize(
    "write",
    [
        listed("posList"),
        listed("posList", "\t", "\n", 'srsDimension="3"'),
        listed("coordinates", ","),
        listed("coordinates", ", ", "\n"),
        listed("coordinates", " ", ";", 'cs=" " ts=";"'),
        listed("coordinates", ",0;", " ", 'cs=";" decimal=","'),
    ],
)
def test_coordinate_forms(read, write):
    assert_is_the_room(read(cell("A", [polygon(ring, write=write) for ring in ROOM])))


@pytest.mark.parametrize(
    "write",
    [
        listed("posList", size=2),
        listed("posList", size=2, attributes='srsDimension="2"'),
        listed("coordinates", ",", size=2),
        lambda points: gml.positions(point[:2] for point in points),
    ],
)
def test_two_numbers_a_point(read, write):
    # Twelve numbers would also divide into four points of three.
    outline = [(0, 0), (2, 0), (5, 0), (5, 4), (0, 4)]
    assert_is_the_room(read(gml.flat_cell("A", polygon(outline, write=write))))


@pytest.mark.parametrize("mark", ["#", ""])
def test_linked_and_oriented_surfaces(read, mark):
    shared = [polygon(ring, f'gml:id="p{n}"') for n, ring in enumerate(ROOM)]
    members = [
        f'<gml:OrientableSurface orientation="-"><gml:baseSurface xlink:href="{mark}p{n}"/>'
        "</gml:OrientableSurface>"
        for n in range(6)
    ]
    assert_is_the_room(read(cell("A", members), *shared))


def test_solids_of_one_cell_have_no_wall_between_them(read):
    parts = (gml.solid(box(0, 0, 2, 4)), gml.solid(box(2, 0, 5, 4)))
    members = "".join(f"<gml:solidMember>{part}</gml:solidMember>" for part in parts)
    assert_is_the_room(read(cell("A", f"<gml:CompositeSolid>{members}</gml:CompositeSolid>")))


def test_empty_geometry_and_dangling_links_are_counted(read):
    lost = gml.link("partialboundedBy", "lost") + gml.link("duality", "gone")
    building = read(cell("A", ROOM, extra=lost), cell("B", ""), cell("C", "<gml:Solid/>"))
    assert_is_the_room(building)
    assert set(building.warnings) == {
        "Cells without geometry, skipped: 2 (B, C).",
        "Links that lead nowhere, skipped: 2 (#lost, #gone).",
    }


def test_duplicate_ids_keep_both_cells(read):
    building = read(cell("A", ROOM), cell("A", box(5, 0, 8, 4)))
    assert gml.space_areas(building) == pytest.approx({"A": 20, "A (2)": 12})
    assert warned(building, "Ids used more than once")


@pytest.mark.parametrize(
    ("name", "declared", "codec"),
    [
        ("3층 복도", "UTF-8", "utf-8-sig"),
        ("3층 복도", "UTF-16", "utf-16"),
        ("3층 복도", "UTF-16", "utf-16-be"),
        ("3층 복도", "UTF-8", "utf-16"),
        ("3층 복도", "UTF-16", "utf-8"),
        ("3층 복도", "UTF-32", "utf-32"),
        ("3층 복도", "EUC-KR", "euc-kr"),
        ("3층 복도", "EUC-KR", "utf-8-sig"),
        ("똠방", "EUC-KR", "cp949"),
        ("会議室", "Shift_JIS", "shift_jis"),
        ("Büro", "ISO-8859-1", "latin-1"),
        ("Зал", "windows-1251", "cp1251"),
        ("Büro", "no-such-encoding", "utf-8"),
    ],
)
def test_encodings_give_the_same_building(read_file, name, declared, codec):
    text = document(cell("A", ROOM, name))
    building = read_file(f'<?xml version="1.0" encoding="{declared}"?>\r\n{text}'.encode(codec))
    assert np.array_equal(building.triangles, read_file(text).triangles)
    assert (building.spaces[0].name, building.warnings) == (name, ())


def test_an_undeclared_code_page_is_a_stated_guess(read_file):
    building = read_file(document(cell("A", ROOM, "Büro")).encode("cp1252"))
    assert building.spaces[0].name == "Büro"
    assert warned(building, "Windows-1252")


def test_a_stray_byte_does_not_garble_other_names(read_file):
    content = document(cell("A", ROOM, "3층 복도", "?")).encode().replace(b"?", b"\xe9")
    building = read_file(content)
    assert building.spaces[0].name == "3층 복도"
    assert warned(building, "not valid UTF-8, replaced: 1")
