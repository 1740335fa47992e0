"""The default method. `method.py` lists its steps."""
