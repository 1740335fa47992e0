"""Compare `auto` with CMA-ES at 3,000 evaluations on cameras with a 90 degree field of view."""

import argparse

from common import Job, corpus, mean, metres, print_table, run_groups, spread

from sensor_deploy import Directional, Search

CASES = (
    ("hall.obj", 4, None),
    ("hall.obj", 4, 30),
    ("hall.obj", 8, 50),
    ("office.obj", 10, 15),
    ("office.obj", 21, 15),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1, help="seeds a case")
    seeds = range(parser.parse_args().runs)
    groups = [
        [
            Job(
                corpus() / "scenes" / scene,
                Directional(hfov=90, range=reach),
                Search(count, method=method, seed=seed),
            )
            for seed in seeds
        ]
        for scene, count, reach in CASES
        for method in ("auto", "cmaes")
    ]
    results = run_groups(groups)
    print_table(
        ("scene", "cameras", "range", "auto % (s.d.)", "cmaes % (s.d.)", "auto's time / cmaes's"),
        (
            (
                scene,
                count,
                metres(reach),
                spread(ours),
                spread(theirs),
                f"{mean(ours, 'seconds') / mean(theirs, 'seconds'):.2f}",
            )
            for (scene, count, reach), ours, theirs in zip(
                CASES, results[::2], results[1::2], strict=True
            )
        ),
    )


if __name__ == "__main__":
    main()
