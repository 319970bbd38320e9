"""Settings for the tests and for the kernels that nbval starts."""

import os

from course_lib.progress import QUIET

os.environ[QUIET] = "1"

# Looking for doctests there would import nbgrader or Sphinx, which students do not have.
collect_ignore = ["course_lib/homework", "course_lib/publishing"]
