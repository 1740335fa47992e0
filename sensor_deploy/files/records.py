"""JSON to and from dataclasses, checked against their annotations."""

import dataclasses
import difflib
import json
import types
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from functools import cache
from numbers import Integral, Real
from typing import Any, get_args, get_origin, get_type_hints

from ..errors import FileError, SettingsError

Record = dict[str, Any]
Shorthands = Mapping[type, Callable[[Record, str], tuple[type, Record]]]
"""For a class: turns a record and its place into the class to make and that class's own fields."""

_hints = cache(get_type_hints)


def parse_json(text: str) -> object:
    """Parse JSON, refusing repeated keys, of which only the last would count."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise FileError(
            f"It is not JSON ({error.msg.removesuffix(' at')} at line {error.lineno}, column "
            f"{error.colno}); mend that, or check that it is the right file."
        ) from None
    except (RecursionError, ValueError):
        raise FileError(
            "It is nested too deeply or holds an endless number; check that it is the right file."
        ) from None


def _without_repeats(pairs: list[tuple[str, object]]) -> Record:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise FileError(
                f"The key {_shown(key)} is given {count} times in one object; keep one."
            )
    return dict(pairs)


def format_json(value: object, indent: str = "") -> str:
    """Return JSON that reads and diffs well: each innermost object has a line of its own.

    >>> print(format_json({"sensors": [{"position": [1, 2, 3]}]}))
    {
      "sensors": [
        {"position": [1, 2, 3]}
      ]
    }
    """
    if not _holds_objects(value):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{inner}{format_json(key)}: {format_json(value[key], inner)}" for key in value]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    lines = [inner + format_json(item, inner) for item in _items(value)]
    return "[\n" + ",\n".join(lines) + f"\n{indent}]"


def _items(value: object) -> Collection[object]:
    return value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()


def _holds_objects(value: object) -> bool:
    return any(isinstance(item, dict) or _holds_objects(item) for item in _items(value))


def encode(value: Any) -> Any:
    """Return dataclasses, tuples and numpy's numbers as JSON's own types."""
    if dataclasses.is_dataclass(value):
        return {item.name: encode(getattr(value, item.name)) for item in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [encode(item) for item in value]
    if isinstance(value, Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(value)
    return value


def decode(wanted: Any, value: Any, place: str, shorthands: Shorthands) -> Any:
    """Return a JSON value as the type `wanted`. `place` names the value in errors.

    >>> decode(tuple[float, ...] | None, [1, 2], "heights", {})
    (1.0, 2.0)
    """
    origin, parts = get_origin(wanted), get_args(wanted)
    if origin is types.UnionType:
        return None if value is None else decode(parts[0], value, place, shorthands)
    if origin is tuple:
        any_length = parts[-1] is ...
        if not isinstance(value, list | tuple) or not (any_length or len(value) == len(parts)):
            raise wrong(place, value, "a list" if any_length else f"a list of {len(parts)}")
        return tuple(
            decode(parts[0 if any_length else index], item, f"{place}[{index}]", shorthands)
            for index, item in enumerate(value)
        )
    if origin is Mapping:
        return {
            key: decode(parts[1], item, f"{place}.{key}", shorthands)
            for key, item in as_record(value, place).items()
        }
    if isinstance(wanted, type) and dataclasses.is_dataclass(wanted):
        return _decode_dataclass(wanted, as_record(value, place), place, shorthands)
    return _decode_plain(wanted, value, place)


def _decode_dataclass(made: type, record: Record, place: str, shorthands: Shorthands) -> Any:
    try:
        if made in shorthands:
            made, record = shorthands[made](record, place)
        fields = dataclasses.fields(made)
        check_keys(record, [item.name for item in fields], place)
        for item in fields:
            if item.name not in record and item.default is item.default_factory:
                raise FileError(f'{place or "It"} has no "{item.name}"; add it.')
        return made(
            **{
                key: decode(_hints(made)[key], value, f"{place}.{key}".lstrip("."), shorthands)
                for key, value in record.items()
            }
        )
    except SettingsError as error:
        raise FileError(f"{place}: {error}") from None


def _decode_plain(wanted: type, value: Any, place: str) -> Any:
    if wanted in (int, float):
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if not (is_number and abs(value) < 1e300 and (wanted is float or value == int(value))):
            raise wrong(place, value, "a finite number" if wanted is float else "a whole number")
        return wanted(value)
    if not isinstance(value, wanted):
        raise wrong(place, value, "true or false" if wanted is bool else "text in quotes")
    return value


def as_record(value: object, place: str) -> Record:
    """Return a copy of a JSON object."""
    if not isinstance(value, Mapping):
        raise wrong(place, value, "an object in braces")
    return dict(value)


def check_keys(record: Record, known: Collection[str], place: str) -> None:
    """Refuse unknown keys: a misspelt one would leave its setting at the default, unnoticed."""
    for key in record:
        if key not in known:
            near = difflib.get_close_matches(str(key).lower(), known, n=1)
            remedy = f'did you mean "{near[0]}"?' if near else f"use only: {', '.join(known)}."
            raise FileError(f"{place or 'It'} has the unknown key {_shown(key)}; {remedy}")


def wrong(place: str, value: object, wanted: str) -> FileError:
    """Return the error for a value of the wrong kind."""
    return FileError(f"{place or 'It'} is {_shown(value)}; make it {wanted}.")


def _shown(value: object) -> str:
    try:
        text = json.dumps(value, ensure_ascii=False, default=repr)
    except RecursionError:
        return "nested too deeply"
    return text if len(text) <= 50 else f"{text[:47]}..."
