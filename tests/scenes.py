"""Putting test shapes into a real Blender scene."""

import bpy
import numpy as np


def add(part, name="Thing", location=(0, 0, 0), collection=None):
    corners = [corner for triangle, _ in part for corner in triangle]
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(corners, [], np.arange(len(corners)).reshape(-1, 3).tolist())
    obj = bpy.data.objects.new(name, mesh)
    obj.location = location
    (collection or bpy.context.scene.collection).objects.link(obj)
    return obj
