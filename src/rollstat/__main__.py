import sys

from rollstat.cli import main

sys.exit(main())
