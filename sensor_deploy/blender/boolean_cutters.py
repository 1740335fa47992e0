"""The operands of Boolean modifiers. A cutter that is read as a solid plugs the door it cuts."""

from collections.abc import Iterator

import bpy


def operands(scene: bpy.types.Scene) -> Iterator[tuple[bpy.types.Object, str]]:
    """Yield each object that a working Boolean modifier uses, and the modifier's operation."""
    for obj in scene.objects:
        for modifier in obj.modifiers:
            if modifier.type != "BOOLEAN" or not modifier.show_viewport:
                continue
            if modifier.operand_type == "COLLECTION":
                used = modifier.collection.all_objects if modifier.collection else []
            else:
                used = [modifier.object] if modifier.object else []
            yield from ((operand, modifier.operation) for operand in used)


def is_tool(operand: bpy.types.Object) -> bool:
    """Return whether an operand is shown as a tool, and not as a thing such as a window."""
    return operand.display_type in ("WIRE", "BOUNDS") or operand.hide_render
