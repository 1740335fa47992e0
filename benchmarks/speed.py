"""Speed as ratios from one run: exact regions, the methods, and large buildings."""

import argparse
import time

import numpy as np
from common import Job, building_in, corpus, mean, metres, print_table, run_groups, workers
from plain import PlainVisibility

from sensor_deploy import Omni, Problem, Search, Sensor


def regions() -> None:
    with workers() as pool:
        rows = pool.submit(time_regions).result()
    print_table(("range", "plain ms", "ours ms", "times faster", "largest gap in coverage"), rows)


def time_regions() -> list[tuple[str, ...]]:
    building, rows = building_in(corpus() / "scenes/hall.obj"), []
    plain = PlainVisibility(building)
    for reach in (30, None):
        problem = Problem(building, {"model": Omni(range=reach)})
        list(problem.preparing())
        mounts, seconds, gap = problem.mounts.random(500, np.random.default_rng(0)), np.zeros(2), 0
        # Taking turns evens out any drift in the machine's speed.
        for batch in np.split(mounts, 10):
            start = time.thread_time()
            theirs = [plain.region(mount, reach).area for mount in batch]
            middle = time.thread_time()
            ours = [building.area(problem.region(Sensor("", "model", mount))) for mount in batch]
            seconds += middle - start, time.thread_time() - middle
            gap = max(gap, np.abs(np.subtract(theirs, ours)).max() / building.floor_area)
        each = (f"{1000 * total / len(mounts):.2f}" for total in seconds)
        rows.append((metres(reach), *each, f"{seconds[0] / seconds[1]:.1f}", f"{gap:.0e}"))
    return rows


def methods() -> None:
    hall, names, reaches = corpus() / "scenes/hall.obj", ("cmaes", "voronoi", "auto"), (30, None)
    groups = [
        [Job(hall, Omni(range=reach), Search(4, method=name, seed=seed)) for seed in range(2)]
        for reach in reaches
        for name in names
    ]
    seconds = np.reshape([mean(runs, "seconds") for runs in run_groups(groups)], (len(reaches), -1))
    print_table(
        ("range", *(f"{name} s" for name in names), "cmaes / voronoi", "cmaes / auto"),
        (
            (metres(reach), *(f"{value:.1f}" for value in (*row, *(row[0] / row[1:]))))
            for reach, row in zip(reaches, seconds, strict=True)
        ),
    )


def scale() -> None:
    cases = (
        ("scenes/office.obj", 21, 15),
        ("scenes/tower.obj", 210, 15),
        ("meshes/terrace.obj", 30, 15),
        ("meshes/terrace.obj", 30, None),
    )
    groups = [[Job(corpus() / name, Omni(range=r), Search(count))] for name, count, r in cases]
    results = [result for (result,) in run_groups(groups)]
    print_table(
        (
            "building",
            "sensors",
            "range",
            "coverage %",
            "s",
            "times the office",
            "MB",
            "longest step",
        ),
        (
            (
                name.partition("/")[2],
                count,
                metres(reach),
                f"{result.coverage:.2f}",
                f"{result.seconds:.1f}",
                f"{result.seconds / results[0].seconds:.1f}",
                f"{result.peak_megabytes:.0f}",
                f"{1000 * max(result.steps):.0f}",
            )
            for (name, count, reach), result in zip(cases, results, strict=True)
        ),
    )


PARTS = {part.__name__: part for part in (regions, methods, scale)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append")
    for name in parser.parse_args().only or PARTS:
        PARTS[name]()
