"""Install precast for `make`, with the pinned libraries where this Python has them.

Usage: .venv/bin/python .ci/install.py [EXTRA]...

A new Python gets its libraries one by one, and only in their newer versions. So this gives up OR-Tools first, and then
the pins. It never compiles a library, which takes long and seldom works.
"""

import platform
import subprocess
import sys

PIP = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
PINS = ["--constraint", "constraints.txt"]
PYTHON = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"


def main(extras: list[str]) -> None:
    choices = [extras, [extra for extra in extras if extra != "cpsat"]] if "cpsat" in extras else [extras]
    for pins in (PINS, []):
        for chosen in choices:
            project = f".[{','.join(chosen)}]" if chosen else "."
            command = [*PIP, "--only-binary", ":all:", *pins, "--editable", project]
            result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
            if result.returncode == 0:
                if chosen != extras:
                    print(f"OR-Tools could not be installed for {PYTHON}. Everything works but the algorithm CPSAT.")
                if not pins:
                    print(f"The versions in constraints.txt could not be installed for {PYTHON}, so others were.")
                return
    sys.exit(
        f"{result.stdout}\nprecast could not be installed for {PYTHON}. The cause is in pip's message above.\n"
        "If a library has no version for this Python, delete the folder .venv and use one from 3.11 to 3.15:\n"
        "    make demo PYTHON=python3.13"
    )


if __name__ == "__main__":
    main(sys.argv[1:])
