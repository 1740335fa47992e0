"""Compare results with what is known: reference layouts and circle coverings."""

import argparse
import json
import math

import numpy as np
from common import Job, corpus, mean, metres, print_table, run_groups, spread

from sensor_deploy import Building, Omni, Role, Search

COVERINGS = {5: 0.326161, 7: 0.274292, 10: 0.218234}
"""The least radius, as a share of the side, with which so many circles cover a square."""


def references(seeds: range) -> None:
    lines = (corpus() / "scenes/reference.jsonl").read_text().splitlines()
    cases = [json.loads(line) for line in lines]
    groups = [
        [
            Job(
                corpus() / "scenes" / c["scene"],
                Omni(range=c["range"]),
                Search(c["sensors"], seed=s),
            )
            for s in seeds
        ]
        for c in cases
    ]
    print_table(
        ("scene", "sensors", "range", "reference %", "auto % (s.d.)", "seconds"),
        (
            (
                case["scene"],
                case["sensors"],
                metres(case["range"]),
                f"{100 * case['coverage']:.2f}",
                spread(runs),
                f"{mean(runs, 'seconds'):.1f}",
            )
            for case, runs in zip(cases, run_groups(groups), strict=True)
        ),
    )


def voronoi(seeds: range) -> None:
    hall, reaches = corpus() / "scenes/hall.obj", (None, 30)
    groups = [
        [
            Job(hall, Omni(range=r), Search(4, method="voronoi", seed=s))
            for s in range(2 * len(seeds))
        ]
        for r in reaches
    ]
    rows = zip(map(metres, reaches), map(spread, run_groups(groups)), strict=True)
    print_table(("range", "voronoi % (s.d.), four sensors in hall.obj"), rows)


def square_room(side: float, height: float) -> Building:
    plan = np.array([(0, 0), (side, 0), (side, side), (0, side)])
    low, high = (np.column_stack([plan, np.full(4, z)]) for z in (0, height))
    walls = np.stack([low, np.roll(low, -1, 0), np.roll(high, -1, 0), high], axis=1)
    quads = np.array([low, high, *walls])
    roles = np.repeat([Role.FLOOR, Role.CEILING, *[Role.WALL] * 4], 2)
    return Building.from_triangles(quads[:, [0, 1, 2, 0, 2, 3]], roles)


def coverings(seeds: range) -> None:
    # With the ceiling at 2.1 m every legal mount is 2 m up, so all circles have one radius.
    room = square_room(20, 2.1)
    groups = [
        [Job(room, Omni(range=math.hypot(20 * radius, 2)), Search(count, seed=s)) for s in seeds]
        for count, radius in COVERINGS.items()
    ]
    print_table(
        ("sensors", "radius / side", "auto % (s.d.)", "worst run"),
        (
            (*case, spread(runs), f"{min(run.coverage for run in runs):.2f}")
            for case, runs in zip(COVERINGS.items(), run_groups(groups), strict=True)
        ),
    )


PARTS = {part.__name__: part for part in (references, voronoi, coverings)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append")
    parser.add_argument("--runs", type=int, default=5, help="seeds a case")
    options = parser.parse_args()
    for name in options.only or PARTS:
        PARTS[name](range(options.runs))
