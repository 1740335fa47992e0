"""The largest files that are read. Each limit is far above any real building."""

from ...errors import FileError

FILE_BYTES = 250_000_000
NESTING = 100
"""Levels of elements, and of links that lead to further links."""
ELEMENTS = 10_000_000
PILE = 100
"""Different cells of one storey that share a point."""
POLYGONS = 500_000
RING_POINTS = 50_000
POINTS = 5_000_000
"""Linked geometry counts each time that it is used."""


def check_limit(count: int, limit: int, what: str) -> None:
    """Refuse a file with more than `limit` of `what`."""
    if count > limit:
        raise FileError(
            f"it is over the limit of {limit:,} {what}; "
            "export a part of the building, or a simpler model."
        )
