"""Run the test suite once on each vector path that this processor has. Arguments go to pytest."""

import os
import subprocess
import sys

import rollstat as rs


def main() -> None:
    for path in rs.get_config()["simd available"].split():
        print(f"Vector path: {path}", flush=True)
        command = [sys.executable, "-m", "pytest", "-q", *sys.argv[1:]]
        status = subprocess.run(command, env=os.environ | {"ROLLSTAT_SIMD": path}).returncode
        if status:
            sys.exit(status)


if __name__ == "__main__":
    main()
