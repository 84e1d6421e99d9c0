"""Install what the course needs, inside this folder, and run it.

    python start.py                 open the course in JupyterLab
    python start.py test [...]      run the tests, with any pytest options
    python start.py lab [...]       `vrlib lab`; `figures` and `html` work likewise

This needs only Python and pip. It leaves that Python as it is, so it also works where the
operating system manages Python and refuses `pip install`.
"""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
OWN_UV = HERE / ".uv"
OLDEST_PYTHON = (3, 11)


def find_uv() -> str:
    """The installer uv: ours, or the user's, or failing those a new one from PyPI."""
    places = os.pathsep.join(str(OWN_UV / name) for name in ("bin", "Scripts"))
    for uv in (shutil.which("uv", path=places), shutil.which("uv")):
        # A version manager may leave a stub on PATH that does not run.
        if uv and subprocess.run([uv, "--version"], capture_output=True).returncode == 0:
            return uv
    print("Fetching the installer, uv. The first start takes a minute or two.", flush=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.call([*pip, "--no-user", "--upgrade", "--target", str(OWN_UV), "uv"])
    return shutil.which("uv", path=places) or sys.exit(
        "Could not install uv. This needs pip and a network: see docs/troubleshooting.md."
    )


def main(words: "list[str]") -> int:
    if words[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}.")

    command = [find_uv(), "run", "--frozen", "--project", str(HERE)]
    if not (HERE / ".venv").exists():
        command += ["--python", sys.executable]
    if words[:1] == ["test"]:
        os.chdir(HERE)
        command += ["python", "-m", "pytest", *words[1:]]
    else:
        lab = [] if words[:1] in (["lab"], ["figures"], ["html"]) else ["lab"]
        command += ["--no-dev", "python", "-m", "vrlib", *lab, *words]

    os.environ.pop("VIRTUAL_ENV", None)  # uv would warn that it ignores another environment
    if os.name == "posix":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for Jupyter to answer
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
