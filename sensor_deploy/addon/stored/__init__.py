"""What the add-on keeps in a .blend file.

Every later release has to open these files. So the names of properties, the numbers of enum
items and the defaults (Blender does not save a value that was never set) are all part of the
format: add to them freely, but change one only with a new `record.FORMAT` and a conversion.
"""
