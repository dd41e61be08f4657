"""How the API takes the names of files and folders."""

import os

PathLike = str | os.PathLike[str]
