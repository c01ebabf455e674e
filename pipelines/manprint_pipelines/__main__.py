"""`python -m manprint_pipelines` is `manprint`, for a scheduler or a shell that does not have it on its path."""

import sys

from manprint_pipelines.cli import main

sys.exit(main())
