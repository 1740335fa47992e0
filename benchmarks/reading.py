"""How reading IndoorGML grows: ten times the cells should cost ten times the time and memory.

Run it as ``python benchmarks/reading.py``.
"""

import argparse
import math
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from sensor_deploy.readers.indoorgml import read_indoorgml

SIDE, HEIGHT = 5, 3
ROOMS_A_TOWER_STOREY = 25


def polygon(corners: list[tuple[float, float, float]]) -> str:
    points = "".join(f"<pos>{x} {y} {z}</pos>" for x, y, z in [*corners, corners[0]])
    return f"<Polygon><exterior><LinearRing>{points}</LinearRing></exterior></Polygon>"


def wall(a: tuple[float, float], b: tuple[float, float], bottom: float, top: float) -> str:
    return polygon([(*a, bottom), (*b, bottom), (*b, top), (*a, top)])


def rooms(count: int, per_storey: int) -> Iterator[str]:
    """Yield square rooms in a grid, each with a door in its east wall."""
    columns = math.isqrt(per_storey)
    for index in range(count):
        storey, place = divmod(index, per_storey)
        x, y, z = place % columns * SIDE, place // columns * SIDE, storey * HEIGHT
        plan = [(x, y), (x + SIDE, y), (x + SIDE, y + SIDE), (x, y + SIDE)]
        faces = [polygon([(*corner, level) for corner in plan]) for level in (z, z + HEIGHT)]
        faces += [wall(a, b, z, z + HEIGHT) for a, b in pairwise([*plan, plan[0]])]
        shell = "".join(f"<surfaceMember>{face}</surfaceMember>" for face in faces)
        door = wall((x + SIDE, y + 2), (x + SIDE, y + 3), z, z + 2.1)
        yield (
            f'<cellSpaceMember><CellSpace id="r{index}"><Geometry3D><Solid><exterior><Shell>{shell}'
            "</Shell></exterior></Solid></Geometry3D></CellSpace></cellSpaceMember>\n"
            f'<cellSpaceBoundaryMember><ConnectionBoundary id="d{index}"><geometry3D>{door}'
            "</geometry3D></ConnectionBoundary></cellSpaceBoundaryMember>\n"
        )


def measure(path: Path, count: int, per_storey: int) -> tuple[float, float]:
    """Return the processor seconds, and the peak megabytes of Python objects and arrays."""
    path.write_text(f"<IndoorFeatures>{''.join(rooms(count, per_storey))}</IndoorFeatures>")
    start = time.process_time()
    building = read_indoorgml(path)
    seconds = time.process_time() - start
    assert len(building.spaces) == count
    # Tracing slows the reader, so memory has a run of its own.
    tracemalloc.start()
    read_indoorgml(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=400, help="cells of the smaller building")
    counts = [factor * parser.parse_args().cells for factor in (1, 10)]
    print("| building | cells | seconds | MB | time ratio | memory ratio |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "building.gml"
        for name, per_storey in (("one storey", None), ("tower", ROOMS_A_TOWER_STOREY)):
            small, large = (measure(path, count, per_storey or count) for count in counts)
            print(f"| {name} | {counts[0]} | {small[0]:.2f} | {small[1]:.0f} | | |")
            ratios = f"{large[0] / small[0]:.1f} | {large[1] / small[1]:.1f}"
            print(f"| {name} | {counts[1]} | {large[0]:.2f} | {large[1]:.0f} | {ratios} |")


if __name__ == "__main__":
    main()
