"""From a file to a building, one subpackage a format. `buildings.py` chooses among them."""
