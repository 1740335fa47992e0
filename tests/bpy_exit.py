"""A pytest plugin that lets the process end.

bpy shuts Blender down when its module is freed, and hangs for ever if anything still refers to it
then, as a conftest module or a failure's traceback can.
"""

import atexit
import os
import sys

import pytest

_codes = [pytest.ExitCode.INTERNAL_ERROR]


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main():
    _codes.append((yield))
    return _codes[-1]


@atexit.register
def _leave():
    if "bpy" in sys.modules:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(_codes[-1])
