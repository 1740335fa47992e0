"""What a program can rely on, as one line a fact.

To record a release, run this file with that release first on PYTHONPATH and the path to write.
"""

import argparse
import contextlib
import dataclasses
import enum
import inspect
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import sensor_deploy as sd
from sensor_deploy.cli.parser import make_parser

ROOMS = Path(__file__).with_name("two-rooms.gml")
RESULTS = ("Step", "Frame", "Bound", "CurvePoint", "SensorResult", "SpaceResult", "ZoneResult")
RESULTS += ("BlindSpot", "Storey")
"""Classes that are not exported, but whose instances are handed out."""


def exports():
    handed_out = {
        name: vars(module)[name]
        for path, module in list(sys.modules.items())
        for name in RESULTS
        if path.startswith("sensor_deploy.") and name in vars(module)
    }
    for name, value in handed_out.items():
        yield from _members(name, value)
    for name in (*sd.__all__, "register", "unregister"):
        value = getattr(sd, name)
        yield f"export {name}"
        if inspect.isclass(value):
            yield from _members(name, value)
        if callable(value) and not isinstance(value, enum.EnumType):
            yield from _arguments(name, value)
    for name, model in sd.PRESETS.items():
        yield f"preset {name} is {type(model).__name__}"
        for key in ("range", "resolution", "cost", "hfov", "vfov"):
            if hasattr(model, key):
                yield f"preset {name} {key}={_plain(getattr(model, key))}"


def _members(name, cls):
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    if isinstance(cls, enum.EnumType):
        yield from (f"member {name}.{item.name}={item.value}" for item in cls)
    elif issubclass(cls, Exception):
        yield from (f"error {name} is a {base.__name__}" for base in cls.__mro__[1:-1])
    else:
        for key in sorted(key for key in {*dir(cls), *fields} if not key.startswith("_")):
            yield f"member {name}.{key}"
            if callable(getattr(cls, key, None)):
                yield from _arguments(f"{name}.{key}", getattr(cls, key))


def _arguments(name, function):
    with contextlib.suppress(ValueError):
        parameters = list(inspect.signature(function).parameters.values())
        yield f"{name} needs {[p.name for p in parameters if p.default is p.empty]}"
        for place, parameter in enumerate(parameters):
            default = "" if parameter.default is parameter.empty else _plain(parameter.default)
            yield f"{name} takes {parameter.name}{default and '='}{default}"
            if parameter.kind != parameter.KEYWORD_ONLY:
                yield f"{name} takes {parameter.name} at {place}"


def _plain(value):
    if dataclasses.is_dataclass(value):
        return f"{type(value).__name__}()"
    return repr(round(value, 6) if isinstance(value, float) else value)


def flags():
    (commands,) = (a for a in make_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        yield f"{command} needs {[a.dest for a in parser._actions if a.required]}"
        for action in parser._actions:
            for flag in action.option_strings:
                yield f"{command} {flag} default={action.default} values={action.nargs}"
                yield from (f"{command} {flag} {choice}" for choice in action.choices or ())


def json_keys():
    with tempfile.TemporaryDirectory() as folder:
        layout, zones = Path(folder, "layout.json"), Path(folder, "zones.json")
        zones.write_text('[{"name": "Rooms", "classes": ["room"]}]')
        search = ["--target", "60", "--range", "3.5", "--zones", zones, "--output", layout]
        for command, rest in (("inspect", []), ("optimize", search), ("evaluate", [layout])):
            line = [sys.executable, "-m", "sensor_deploy", command, ROOMS, *rest, "--json", "-q"]
            done = subprocess.run(line, check=True, capture_output=True, cwd=_root())
            yield from _keys(f"{command} --json ", json.loads(done.stdout))
        yield from _keys("layout file ", json.loads(layout.read_text()))


def _root():
    return Path(sd.__file__).parents[1]


def _keys(path, value):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from _keys(f"{path}[]", item)


def blender():
    import bpy

    sd.register()
    try:
        for name in dir(bpy.ops.sensor_deploy):
            yield f"operator {name}"
            yield from _properties(name, getattr(bpy.ops.sensor_deploy, name).get_rna_type())
        for owner in ("Scene", "Object"):
            group = getattr(bpy.types, owner).bl_rna.properties["sensor_deploy"].fixed_type
            yield from _properties(f"{owner}.sensor_deploy", group)
    finally:
        sd.unregister()


def _properties(path, group):
    for prop in group.properties:
        name = f"{path}.{prop.identifier}"
        if prop.identifier in ("rna_type", "filter_glob"):
            continue
        yield f"property {name} is {prop.type}"
        if prop.type in ("POINTER", "COLLECTION"):
            if prop.fixed_type.base and prop.fixed_type.base.identifier == "PropertyGroup":
                yield from _properties(name, prop.fixed_type)
            continue
        default = tuple(prop.default_array) if getattr(prop, "is_array", False) else prop.default
        yield f"property {name} default={_plain(default)}"
        # A .blend stores a setting's number, and an operator is called by name alone.
        for item in getattr(prop, "enum_items", ()):
            yield f"property {name} may be {item.identifier}" + f"={item.value}" * ("." in path)


PARTS = (exports, flags, json_keys, blender)

if __name__ == "__main__":
    facts = {part.__name__: sorted(set(part())) for part in PARTS}
    Path(sys.argv[1]).write_text(json.dumps(facts, indent=0) + "\n")
    os._exit(0)  # bpy may hang at exit.
