"""Reproduce the paper's Tables 1 to 3 and Figure 13 for all four methods, on any building."""

import argparse
from pathlib import Path

import numpy as np
from common import Job, Result, mean, metres, print_table, run_groups, spread
from matplotlib.figure import Figure

from sensor_deploy import EXAMPLE, Omni, Search

METHODS = ("voronoi", "ga", "cmaes", "auto")
PAPER = {
    (4, None): ("98.86 (0.76)", "98.10 (1.64)", "98.45 (1.82)"),
    (4, 30): ("67.44 (5.69)", "70.42 (6.74)", "70.74 (5.98)"),
    (4, 50): ("96.17 (1.94)", "93.50 (2.76)", "94.68 (2.20)"),
    (4, 70): ("98.16 (1.16)", "98.19 (2.32)", "98.08 (1.60)"),
    (4, 90): ("98.61 (0.88)", "97.55 (1.56)", "98.52 (1.21)"),
    (6, 30): ("86.48 (5.07)", "78.93 (6.32)", "86.06 (6.12)"),
    (8, 30): ("95.42 (2.01)", "89.68 (4.24)", "86.48 (3.45)"),
    (10, 30): ("98.08 (1.90)", "86.70 (2.89)", "90.63 (2.37)"),
}
"""Afghantoloee and Mostafavi (2021), Tables 1 to 3: 100 runs on their own building."""
PLOTTED = ((4, None), (4, 30))
COLOURS = ("#0072b2", "#009e73", "#e69f00", "#000000")


def plot(results: dict[tuple[int, float | None, str], list[Result]], path: Path) -> None:
    """Draw the mean of the best coverage so far, by iteration and by time."""
    figure = Figure(figsize=(10, 6.5), layout="constrained")
    for (count, reach), (left, right) in zip(PLOTTED, figure.subplots(2, 2), strict=True):
        for method, colour in zip(METHODS, COLOURS, strict=True):
            traces = [np.array(result.trace) for result in results[count, reach, method]]
            iterations = np.arange(max(map(len, traces)))
            best = [trace[np.minimum(iterations, len(trace) - 1), 1] for trace in traces]
            left.plot(iterations + 1, np.mean(best, axis=0), color=colour, label=method)
            times = np.geomspace(max(t[0, 0] for t in traces), max(t[-1, 0] for t in traces), 100)
            best = [trace[trace[:, 0].searchsorted(times + 1e-9) - 1, 1] for trace in traces]
            right.plot(times, np.mean(best, axis=0), color=colour)
        for axes, unit in ((left, "iteration"), (right, "processor seconds")):
            axes.set(xscale="log", xlabel=unit, ylabel="coverage (%)")
            axes.set_title(f"{count} sensors, range {metres(reach)}")
            axes.grid(alpha=0.3)
        left.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("building", nargs="?", type=Path, default=EXAMPLE)
    parser.add_argument("--runs", type=int, help="seeds a case (default 5, or 2 with --quick)")
    parser.add_argument("--quick", action="store_true", help="two cases and 300 evaluations")
    parser.add_argument("--plot", type=Path, default=Path("build/convergence.svg"))
    options = parser.parse_args()
    seeds = range(options.runs or (2 if options.quick else 5))
    evaluations = 300 if options.quick else 3000
    cases = [
        (*case, method) for case in (PLOTTED if options.quick else PAPER) for method in METHODS
    ]
    groups = [
        [
            Job(
                options.building,
                Omni(range=reach),
                Search(count, method=method, seed=seed, evaluations=evaluations),
            )
            for seed in seeds
        ]
        for count, reach, method in cases
    ]
    results = dict(zip(cases, run_groups(groups), strict=True))
    print(f"{options.building.name}, {len(seeds)} runs a row. The paper's building differs.\n")
    print_table(
        ("sensors", "range", "method", "coverage % (s.d.)", "seconds", "evaluations", "the paper"),
        (
            (
                count,
                metres(reach),
                method,
                spread(runs),
                f"{mean(runs, 'seconds'):.1f}",
                f"{mean(runs, 'evaluations'):.0f}",
                (*PAPER[count, reach], "")[METHODS.index(method)],
            )
            for (count, reach, method), runs in results.items()
        ),
    )
    plot(results, options.plot)


if __name__ == "__main__":
    main()
