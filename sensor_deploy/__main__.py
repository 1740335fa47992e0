"""`python -m sensor_deploy` is `sensor-deploy`."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
