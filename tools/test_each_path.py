"""Run the tests on the fastest vector path, then a sixth of the core ones on each other path.

Arguments go to pytest.
"""

import os
import subprocess
import sys

import rollstat as rs


def main() -> None:
    paths = rs.get_config()["simd available"].split()
    for path in reversed(paths):
        print(f"Vector path: {path}", flush=True)
        command = [sys.executable, "-m", "pytest", "-q", *sys.argv[1:]]
        if path != paths[-1]:
            command += ["--core", "--one-in", "6", "-m", "not bulk"]
        status = subprocess.run(command, env=os.environ | {"ROLLSTAT_SIMD": path}).returncode
        if status:
            sys.exit(status)


if __name__ == "__main__":
    main()
