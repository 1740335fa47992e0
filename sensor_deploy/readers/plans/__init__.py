"""Floor plans: DXF, DWG, PDF, SVG and pictures.

A decoder gives a `Drawing`; a picture is traced to get its marks. `recognition/` finds the `Plan`
in the marks, and `building/plans/` makes the building. `reader.py` lists the steps.
"""
