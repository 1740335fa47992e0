"""Find a Python and make virtual environments, with the standard library alone."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

_ASK_VERSION = "import ensurepip, sys; print('%d.%d' % sys.version_info[:2], sys.executable)"


def find_python(*versions: str) -> Path:
    """Return a Python of one of the versions, such as "3.13". If there is none, uv fetches one."""
    for command in _installed_pythons(versions):
        try:
            answer = subprocess.run([*command, "-c", _ASK_VERSION], capture_output=True, text=True)
        except OSError:
            continue
        version, _, path = answer.stdout.strip().partition(" ")
        if version in versions:
            return Path(path)
    print(f"Found no Python {' or '.join(versions)} with venv; fetching one.", file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        python = make_environment(Path(scratch), Path(sys.executable))
        install(python, "uv")
        uv = [str(python), "-m", "uv", "python"]
        subprocess.run([*uv, "install", "--no-bin", versions[0]], check=True)
        return Path(
            subprocess.check_output([*uv, "find", "--system", versions[0]], text=True).strip()
        )


def _installed_pythons(versions: tuple[str, ...]) -> Iterator[list[str]]:
    yield [sys.executable]
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for version in versions:
        yield [f"python{version}"]
        yield ["py", f"-{version}"]
        yield from ([str(path)] for path in sorted(pyenv.glob(f"versions/{version}.*/bin/python")))


def program(environment: Path, name: str) -> Path:
    """Return the path of a program in a virtual environment."""
    return environment / (f"Scripts/{name}.exe" if os.name == "nt" else f"bin/{name}")


def make_environment(folder: Path, python: Path) -> Path:
    """Make a virtual environment, and return its Python."""
    subprocess.run([str(python), "-m", "venv", str(folder)], check=True)
    return program(folder, "python")


def install(python: Path, *arguments: str) -> None:
    """Run `pip install`."""
    command = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*command, "--no-compile", *arguments], check=True, stdout=sys.stderr)


def install_system_packages(*names: str) -> None:
    """Install Debian or Ubuntu packages as root; anyone else is told how."""
    command = ["apt-get", "install", "--yes", "--no-install-recommends", *names]
    if not shutil.which("apt-get") or os.geteuid() != 0:
        sys.exit(f"System libraries are missing. On Debian or Ubuntu:\n  sudo {' '.join(command)}")
    print(f"Installing system libraries: {' '.join(names)}", file=sys.stderr)
    unattended = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    for step in (["apt-get", "update"], command):
        subprocess.run(step, check=True, env=unattended, stdout=subprocess.DEVNULL)
