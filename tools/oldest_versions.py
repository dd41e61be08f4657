"""Print the oldest version of each dependency that pyproject.toml allows, as a requirements file for pip.

python tools/oldest_versions.py > oldest.txt
"""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).parents[1] / "pyproject.toml"
LOWER_BOUND = re.compile(r"(?P<name>[\w.\[\],-]+)>=(?P<version>[\w.]+)")


def oldest(requirement: str) -> str:
    """`numpy>=2.0` becomes `numpy==2.0`."""
    bound = LOWER_BOUND.fullmatch(requirement)
    if bound is None:
        raise SystemExit(f"pyproject.toml: write {requirement!r} as NAME>=VERSION, with the oldest version that works.")
    return f"{bound['name']}=={bound['version']}"


def main() -> None:
    project = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
    for requirement in [*project["dependencies"], *project["optional-dependencies"]["cluster"]]:
        print(oldest(requirement))


if __name__ == "__main__":
    main()
