"""Files that must be refused, and mutated files that may give nothing but named errors."""

import gzip
import random
import re

import gml
import numpy as np
import pytest
from gml import boundary, box, cell, document, flat_cell, rectangle, upright

from sensor_deploy import BuildingError, FileError, SensorDeployError
from sensor_deploy.readers.indoorgml import limits, read_indoorgml

ROOM = box(0, 0, 5, 4)
PLAIN = document(cell("A", ROOM))
LAUGHS = '<!DOCTYPE a [<!ENTITY x "ha"><!ENTITY y "&x;&x;&x;">]>'
CIRCLE = '<gml:Ring gml:id="r"><gml:curveMember xlink:href="#r"/></gml:Ring>'
REFUSED = {
    "empty": ("", "is empty"),
    "blank": ("\ufeff \n", "is empty"),
    "cut off": (PLAIN[:900], "cut off at line"),
    "cut off in UTF-16": (PLAIN.encode("utf-16")[:901], "cut off at line"),
    "text": ("x,y\n1,2\n", "not XML"),
    "binary": (bytes(range(256)), "not XML"),
    "compressed": (gzip.compress(PLAIN.encode()), "unpack"),
    "mismatched tag": (PLAIN.replace("</gml:Shell>", "</gml:Solid>"), "not well-formed"),
    "foreign": ("<CityModel><Building/></CityModel>", "not IndoorGML .*<citymodel>"),
    "graph only": (document(gml.layer("base", "A")), "navigation graph but no cell geometry"),
    "no cells": (document(), "no cell geometry"),
    "NaN": (PLAIN.replace("5 4 3", "5 NaN 3"), "A has the coordinate 'NaN' at line 3"),
    "infinite": (PLAIN.replace("5 4 3", "5 1e999 3"), "finite"),
    "decimal comma": (PLAIN.replace("5 4 3", "5,5 4 3"), "'5,5'.*decimal point"),
    "one number": (PLAIN.replace("5 4 3", "5"), "two or three numbers"),
    "stray cell": (document(cell("A", ROOM), cell("B", box(9e8, 0, 9e8 + 5, 4))), "stray"),
    "entities": (LAUGHS + PLAIN.replace("<gml:description>", "<gml:description>&y;"), "entities"),
    "undeclared entity": (
        '<!DOCTYPE a SYSTEM "a.dtd">' + PLAIN.replace("5 4 3", "&p;"),
        "entities",
    ),
    "deep": ("<a>" * 1000, "limit of 100 levels"),
    "circular ring": (
        document(
            flat_cell("A", f"<gml:Polygon><gml:exterior>{CIRCLE}</gml:exterior></gml:Polygon>")
        ),
        "circular links",
    ),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_a_refusal_names_the_file_the_cause_and_the_remedy(read_file, kind):
    content, cause = REFUSED[kind]
    with pytest.raises(FileError, match=cause) as refusal:
        read_file(content)
    assert re.fullmatch(r"Cannot read building\.gml: .+; .+\.", str(refusal.value))


def test_an_external_entity_is_not_read(read_file, tmp_path):
    (other := tmp_path / "other.txt").write_text("text of another file")
    doctype = f'<!DOCTYPE a [<!ENTITY x SYSTEM "{other.as_uri()}">]>'
    with pytest.raises(FileError, match="entities"):
        read_file(doctype + document(cell("A", ROOM, "&x;")))


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(FileError, match="check the path"):
        read_indoorgml(tmp_path / "missing.gml")
    with pytest.raises(FileError, match="not a file"):
        read_indoorgml(tmp_path)


@pytest.mark.parametrize(
    "only", [cell("A", ROOM[2:]), cell("A", ROOM, element="NonNavigableSpace")]
)
def test_no_floor(read, only):
    with pytest.raises(BuildingError, match="no floor"):
        read(only)


@pytest.mark.parametrize("scale", [1e-300, 1e-6, 1e6, 1e299])
def test_absurd_scales(read_file, scale):
    with pytest.raises(SensorDeployError, match="scale"):
        read_file(PLAIN, scale=scale)


def test_the_size_limit_is_checked_before_reading(tmp_path):
    with (path := tmp_path / "huge.gml").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(FileError, match="250,000,000 bytes"):
        read_indoorgml(path)


@pytest.mark.parametrize("limit", ["ELEMENTS", "POLYGONS", "RING_POINTS", "POINTS"])
def test_count_limits(read_file, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 4)
    with pytest.raises(FileError, match="over the limit of 4 "):
        read_file(PLAIN)


def test_links_cannot_multiply_surfaces(read):
    def level(n):
        members = f'<gml:surfaceMember xlink:href="#s{n + 1}"/>' * 10
        return f'<gml:CompositeSurface gml:id="s{n}">{members}</gml:CompositeSurface>'

    levels = [level(n) for n in range(20)]
    building = read(cell("A", levels[:1]), *levels[1:], gml.polygon(ROOM[0], 'gml:id="s20"'))
    assert building.floor_area == pytest.approx(20)


def test_linked_geometry_counts_toward_the_limits(read, monkeypatch):
    monkeypatch.setattr(limits, "POLYGONS", 50)
    shared = gml.solid(ROOM).replace("<gml:Solid>", '<gml:Solid gml:id="s">')
    with pytest.raises(FileError, match="50 polygons"):
        read(shared, *(cell(f"c{n}", '<gml:solidMember xlink:href="#s"/>') for n in range(10)))


CLAIM = gml.link("partialboundedBy", "D")
SEEDS = [
    document(
        cell("A", gml.solid(ROOM, box(1, 1, 2, 2)), "Hall", "storey=1", extra=CLAIM),
        cell("B", box(5.3, 0, 10, 4), "Corridor"),
        cell("C", box(5, 1.5, 5.3, 2.5, 0, 2.1)),
        cell("E", box(0, 0, 10, 4, 3, 6), description="storey=2"),
        cell("F", box(7, 1, 8, 2, 0, 1), element="NonNavigableSpace"),
        cell("G", box(0, 4, 10, 6), "Corridor"),
        boundary("D", upright((5, 1.5), (5, 2.5), 0, 4)),
        boundary("Window", upright((1, 0), (3, 0), 1, 2)),
        boundary("Door", rectangle(8, 2, 9, 3, 3)),
        gml.layer("base", "ABCEG", ("A", "C", "D"), ("B", "G")),
        gml.layer("other", "F"),
    ),
    document(
        flat_cell("A", (rectangle(0, 0, 5, 4), rectangle(1, 1, 2, 2)), "storey=0"),
        flat_cell("B", rectangle(5, 0, 10, 4), "storey=0"),
        flat_cell("C", rectangle(0, 0, 5, 4), "storey=1"),
        flat_cell("Door", rectangle(5, 1, 5.2, 2), "storey=1"),
        boundary("D", gml.line((5, 1, 0), (5, 2, 0), (5.5, 3, 0))),
    ),
]  # fmt: skip
NUMBERS = ["0", "1", "-1", "3", "5", "2.5", "0.001", "4.999999", "1e-9", "1e4", "1e11", "nan", ""]
WORDS = ["Solid", "Polygon", "LineString", "posList", "coordinates", "interior", "exterior", "x"]


def mutated(text, rng):
    """Most mutations keep the XML well-formed, so that they reach the geometry."""

    def replaced(pattern, replacement):
        match = rng.choice(list(re.finditer(pattern, text, re.DOTALL)) or [re.match("", text)])
        return text[: match.start()] + replacement(match[0]) + text[match.end() :]

    element = rng.choice(["gml:pos", "gml:surfaceMember", "gml:LinearRing", "core:cellSpaceMember"])
    whole, number = f"<{element}>.*?</{element}>", r"(?<=[> ])[\d.]+(?=[< ])"
    mutations = {
        lambda: replaced(number, lambda _: rng.choice(NUMBERS)): 8,
        lambda: replaced(number, lambda _: str(rng.uniform(-1, 11))): 8,
        lambda: replaced(whole, lambda found: found * rng.choice([0, 2])): 6,
        lambda: replaced(whole, lambda found: re.sub(r" [\d.]+<", " 0<", found)): 2,
        lambda: text.replace(f" {rng.choice('01234')}<", f" {rng.choice(NUMBERS[:9])}<"): 2,
        lambda: text.replace(f":{rng.choice([*WORDS, 'pos'])}>", f":{rng.choice(WORDS)}>"): 1,
        lambda: replaced(r'(?<=href="#)\w+', lambda _: rng.choice("ABCDx")): 2,
        lambda: replaced(".", lambda _: chr(rng.randrange(300))): 1,
    }
    return rng.choices(list(mutations), list(mutations.values()))[0]()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(6))
def test_mutated_files_give_a_sound_building_or_a_named_error(read_file, seed):
    rng, buildings = random.Random(seed), 0
    for _ in range(50):
        text = rng.choice(SEEDS)
        for _ in range(rng.randint(1, 8)):
            text = mutated(text, rng)
        try:
            building = read_file(text, doors=rng.choice(["open", "closed"]))
        except SensorDeployError:
            continue
        buildings += 1
        assert np.isfinite(building.triangles).all() and building.floor_area > 0
        assert building.storey_ids.max() < len(building.storeys)
    assert buildings >= 15
