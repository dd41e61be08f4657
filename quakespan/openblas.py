"""Steers round a fault in the matrix library that some releases of numpy bring on Windows.

The OpenBLAS 0.3.34 in numpy 2.5.2 to 2.5.5 overruns its stack in a large matrix product on AMD's Zen 4 and Zen 5
processors, and Python ends with no message (OpenBLAS's report 6013). Its routines for older processors are sound. The
release candidate of numpy 2.6 no longer has the fault.
"""

import os
import re
import sys

_FIRST_FAULTY_AMD_FAMILY = 25  # which holds Zen 3 and Zen 4; Zen 5 is 26
_FAULTY_NUMPY = "2.5."


def avoid_faulty_routines() -> None:
    """This has effect only before numpy is imported. A choice of the user's own is left alone."""
    if sys.platform == "win32" and _is_recent_amd(os.environ.get("PROCESSOR_IDENTIFIER", "")):
        from importlib.metadata import version  # This is slow to import, and few computers need it.

        if version("numpy").startswith(_FAULTY_NUMPY):
            os.environ.setdefault("OPENBLAS_CORETYPE", "Sandybridge")


def _is_recent_amd(processor: str) -> bool:
    """`processor` is as Windows names it: `AMD64 Family 26 Model 2 Stepping 1, AuthenticAMD`."""
    family = re.search(r"Family (\d+) .*AuthenticAMD", processor)
    return family is not None and int(family[1]) >= _FIRST_FAULTY_AMD_FAMILY
