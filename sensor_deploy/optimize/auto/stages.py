"""The stages of `auto`, from coarse samples and bold moves to fine samples and small ones."""

from dataclasses import dataclass

SPARE_SENSORS = 8
"""What a stage has for each sensor, it has for so many more, since a small network needs them."""


@dataclass(frozen=True)
class Stage:
    """Counts are for each sensor."""

    phase: str
    until: float
    """The share of the allowed work at which it ends."""
    samples: int
    stride: float
    """The longest move, as a share of the distance between sensors."""
    turns: tuple[float, ...]
    """Degrees by which a moved camera is turned, round by round."""
    heat: float
    """Where each cycle's annealing starts, as a share of a sensor's worth."""
    mounts: int = 0
    """Drawn from all over the building. Without them, a stage only refines what it is given.

    Cameras that must be aimed cost twice as much to try, and get half as many.
    """
    stress: float = 0.0
    """What each cycle adds to the weight of the blind floor, as a share of a sensor's worth."""
    patience: int = 1
    """Cycles without gain after which it ends."""
    hope: float = 0.0
    """The shortfall that the later stages may yet make up, as a share of the weakest sensor."""


FIRST = Stage("Trying mounts", 0, 200, stride=0.25, turns=(6, 2), heat=0.02, mounts=30)
STAGES = (
    Stage(
        "Swapping sensors",
        0.66,
        320,
        stride=0.25,
        turns=(6, 2, 0.7),
        heat=0.03,
        mounts=110,
        stress=0.12,
        patience=3,
        hope=0.4,
    ),
    Stage("Refining", 0.84, 1100, stride=0.15, turns=(3, 1, 0.4), heat=0.004, hope=0.2),
    Stage("Polishing", 0.94, 2500, stride=0.05, turns=(1, 0.3), heat=0.0005),
)
