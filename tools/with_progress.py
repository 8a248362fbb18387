"""Run a command behind one line that shows it is alive. Its output appears only if it fails.

python tools/with_progress.py MESSAGE COMMAND...
"""

import subprocess
import sys
import tempfile


def main(message: str, *command: str) -> int:
    print(message, end=" ", flush=True)
    with tempfile.TemporaryFile() as log:
        running = subprocess.Popen(command, stdout=log, stderr=log)
        while running.returncode is None:
            try:
                running.wait(5)
            except subprocess.TimeoutExpired:
                print(end=".", flush=True)
        print(" failed" if running.returncode else " done", flush=True)
        if running.returncode:
            log.seek(0)
            sys.stderr.buffer.write(log.read())
    return running.returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
