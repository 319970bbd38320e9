"""`python -m course_lib` is the same as `tsreg-course`."""

import sys

from course_lib.cli import main

if __name__ == "__main__":
    sys.exit(main())
