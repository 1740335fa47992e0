"""Sensors as tables: positions in, the schedule out."""

import csv
import logging
import re
from dataclasses import dataclass
from itertools import islice

from ..building.model import Building
from ..coverage.evaluation import Evaluation, evaluate
from ..coverage.problem import Problem
from ..coverage.sensors import Sensor
from ..disk import PathLike, read_text, write_atomically
from ..errors import FileError, SettingsError
from ..optimize.layout import Layout
from .spreadsheets import DELIMITERS, decimal_marks, from_text, join_rows, parse_number, split_rows

_SCHEDULE_HEADER = (
    *("Name", "Model", "Storey", "Space", "Surface", "X (m)", "Y (m)", "Z (m)", "Height (m)"),
    *("Pan (deg)", "Tilt (deg)", "Cost", "Existing", "Sees (m2)", "Sees alone (m2)"),
)
_TITLES = {
    "name": ("name", "cameraname", "sensorname", "camera", "sensor", "label", "id"),
    "model": ("model", "cameramodel", "sensormodel"),
    "x": ("x", "posx", "positionx", "easting"),
    "y": ("y", "posy", "positiony", "northing"),
    "z": ("z", "posz", "positionz", "elevation", "height"),
    "pan": ("pan",),
    "tilt": ("tilt",),
}
"""The titles that each column may have, the most telling first."""
_LENGTHS = {"": 1.0, "m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
_LENGTHS |= dict.fromkeys(("metre", "metres", "meter", "meters"), 1.0)
_ANGLES = dict.fromkeys(("", "deg", "degrees", "°"), 1.0)
_UNITS = {"x": _LENGTHS, "y": _LENGTHS, "z": _LENGTHS, "pan": _ANGLES, "tilt": _ANGLES}
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum(me)?:?", re.IGNORECASE)
_MOST_ROWS_ABOVE_HEADER = 50

_log = logging.getLogger(__name__)
_Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class _Column:
    index: int
    title: str
    unit: str


def write_schedule(
    building: Building, layout: Layout, path: PathLike, *, evaluation: Evaluation | None = None
) -> None:
    """Write one row a sensor as CSV, which `read_positions` reads again."""
    evaluation = evaluation or evaluate(Problem.for_layout(building, layout), layout.sensors)
    rows = []
    for result in evaluation.sensors:
        sensor = result.sensor
        model = layout.models[sensor.model]
        aim = (sensor.pan, sensor.tilt) if model.aimed else (None, None)
        rows.append(
            (
                *(sensor.name, sensor.model, result.storey, result.space, result.surface),
                *(_rounded(value, 4) for value in sensor.position),
                *(_rounded(value, 2) for value in (result.height, *aim)),
                *(model.cost, "yes" if sensor.locked else "no"),
                *(_rounded(value, 1) for value in (result.area, result.sole_area)),
            )
        )
    write_atomically(path, join_rows([_SCHEDULE_HEADER, *rows]))


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(float(value), digits) + 0.0


def read_positions(path: PathLike, default_model: str) -> tuple[Sensor, ...]:
    """Read existing cameras, locked, from CSV with x, y, z and optional name, model, pan, tilt."""
    text = read_text(path)
    try:
        delimiter, header, rows = _split_table(text)
        columns = _find_columns(header)
        sensors = _sensors(rows, columns, len(header), delimiter, default_model)
    except csv.Error:
        raise FileError(f"{path} is not CSV; look for an unclosed quotation mark.") from None
    except FileError as error:
        raise FileError(f"{path}: {error}") from None
    _warn_of_guesses(path, header, columns)
    return sensors


def _split_table(text: str) -> tuple[str, list[str], _Rows]:
    for delimiter in DELIMITERS:
        rows = split_rows(text, delimiter)
        for _, header in islice(rows, _MOST_ROWS_ABOVE_HEADER):
            if {"x", "y", "z"} <= _find_columns(header).keys():
                return delimiter, header, [row for row in rows if row[1] != header]
    raise FileError("No row names the columns x, y and z; add a header such as name,x,y,z.")


def _title_and_unit(cell: str) -> tuple[str, str]:
    parts = re.fullmatch(
        r"(.*?)(?:[(\[](.*)[)\]]|[_ /](mm|cm|m|ft|deg))?", cell.lower()[:200], re.S
    )
    assert parts
    return re.sub(r"[\W_]", "", parts[1]), (parts[2] or parts[3] or "").strip()


def _find_columns(header: list[str]) -> dict[str, _Column]:
    found = [_Column(index, *_title_and_unit(cell)) for index, cell in enumerate(header)]
    columns = {}
    for key, titles in _TITLES.items():
        matches = [column for title in titles for column in found if column.title == title]
        if len(matches) > 1 and matches[0].title == matches[1].title:
            raise FileError(f"Two columns are named {matches[0].title}; keep one.")
        if matches:
            columns[key] = matches[0]
    return columns


def _sensors(
    rows: _Rows, columns: dict[str, _Column], width: int, delimiter: str, default_model: str
) -> tuple[Sensor, ...]:
    records = {}
    for line, cells in rows:
        if cells[0].startswith("#") and not any(cells[1:]):
            continue
        if _TOTAL.fullmatch(cells[0]):
            _log.warning("Line %d of the positions is a total, and was skipped.", line)
            continue
        if any(cells[width:]):
            raise FileError(
                f"Line {line} has more cells than the header; "
                "with decimal commas, separate the cells by semicolons."
            )
        cells += [""] * width
        records[line] = {key: cells[column.index] for key, column in columns.items()}
    if not records:
        raise FileError("There are no cameras under the header; add a row for each.")
    numeric = (record.get(key, "") for record in records.values() for key in _UNITS)
    marks = decimal_marks(numeric) or ({"."} if delimiter == "," else set())
    sensors: dict[str, Sensor] = {}
    for line, record in records.items():
        name = from_text(record.get("name", "")) or f"E{len(sensors) + 1}"
        model = from_text(record.get("model", "")) or default_model
        if name in sensors:
            raise FileError(f"Line {line} repeats the name {name!r}; give each camera its own.")
        try:
            x, y, z, pan, tilt = (_number(key, record, columns, marks) for key in _UNITS)
            sensors[name] = Sensor(name, model, (x, y, z), pan, tilt, locked=True)
        except SettingsError as error:
            raise FileError(f"Line {line}: {error}") from None
    return tuple(sensors.values())


def _number(
    key: str, record: dict[str, str], columns: dict[str, _Column], marks: set[str]
) -> float:
    cell, units = record.get(key, ""), _UNITS[key]
    if not cell:
        if units is _LENGTHS:
            raise SettingsError(f"{key} is empty; fill it in, or delete the row.")
        return 0.0
    suffix = re.search(r"(?<=[\d\s])(mm|cm|m|ft|deg|°)$", cell)
    unit = suffix[1] if suffix else columns[key].unit
    if unit not in units:
        raise SettingsError(f"{key} is in {unit!r}; use one of: {', '.join(filter(None, units))}.")
    try:
        return parse_number(cell[: suffix.start()].strip() if suffix else cell, marks) * units[unit]
    except ValueError as error:
        raise SettingsError(f"{key} is {cell[:40]!r}, {error}.") from None


def _warn_of_guesses(path: PathLike, header: list[str], columns: dict[str, _Column]) -> None:
    if columns["z"].title == "height":
        _log.warning("%s has no z; its height was read as z, not as height above a floor.", path)
    known = {_title_and_unit(cell)[0] for cell in _SCHEDULE_HEADER}
    known |= {column.title for column in columns.values()}
    unused = [cell for cell in header if cell and _title_and_unit(cell)[0] not in known]
    if unused:
        _log.warning("%s has columns that were not used: %s.", path, ", ".join(unused))
