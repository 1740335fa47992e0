"""What real inputs cost: IFC files beside one optimization, and a scan beside the clean flat."""

import csv
import sys
import time
from pathlib import Path

from common import Job, corpus, mean, print_table, run, run_groups

from sensor_deploy import PRESETS, Omni, Search, read_building
from sensor_deploy.building.tagging import Mesh, tag_mesh
from sensor_deploy.readers.indoorgml import EXAMPLE

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import scanner


def ifc() -> None:
    optimization = run(Job(EXAMPLE, Omni(), Search(sensors=4))).seconds
    rows = []
    for row in csv.DictReader((corpus() / "ifc" / "expected.csv").read_text().splitlines()):
        began = time.process_time()
        building = read_building(corpus() / "ifc" / row["file"])
        ratio = (time.process_time() - began) / optimization
        result = run(Job(building, Omni(range=15), Search(sensors=20, effort="quick")))
        areas = row["room_area"], f"{building.floor_area:.1f}"
        rows.append((row["file"], *areas, f"{ratio:.1f}", f"{result.coverage:.1f}"))
    print_table(("file", "rooms, m²", "floor, m²", "reading / optimization", "coverage %"), rows)


def scan() -> None:
    triangles = scanner.scan(step=0.021, noise=0.02)
    began = time.process_time()
    scanned = tag_mesh(Mesh.of(triangles))
    print(
        f"{len(triangles):,} triangles became {len(scanned.triangles):,} in "
        f"{time.process_time() - began:.1f} s, with {scanned.floor_area:.1f} m² of floor "
        f"({scanner.FLOOR_AREA:.1f} is right).\n"
    )
    rows = []
    for model in ("omni", "standard-4mp"):
        rough, clean = run_groups(
            [
                [Job(building, PRESETS[model], Search(sensors=3, seed=seed)) for seed in range(2)]
                for building in (scanned, scanner.clean())
            ]
        )
        ratio = mean(rough, "seconds") / mean(clean, "seconds")
        rows.append(
            (model, *(f"{mean(r, 'coverage'):.1f}" for r in (rough, clean)), f"{ratio:.1f}")
        )
    print_table(("model", "scan %", "clean %", "scan / clean, time"), rows)


if __name__ == "__main__":
    ifc()
    scan()
