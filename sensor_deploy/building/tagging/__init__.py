"""From a mesh, tagged or not, to a building whose roles and floor are final."""

from .mesh import Mesh, Names
from .pipeline import Tagged, tag_mesh, tagging

__all__ = ["Mesh", "Names", "Tagged", "tag_mesh", "tagging"]
