"""The files with which a user starts a study."""

import logging
from pathlib import Path

from quakespan.api.paths import PathLike
from quakespan.pipeline.running.logs import printable
from quakespan.report.templates import details_template, study_template
from quakespan.schemas.errors import InputError

logger = logging.getLogger(__name__)


def init(folder: PathLike = ".") -> list[Path]:
    """Write a commented study file and a blank details sheet, and return their paths. Nothing is overwritten."""
    texts = {Path(folder) / "study.toml": study_template(), Path(folder) / "details.csv": details_template()}
    for path in texts:
        if path.exists():
            raise InputError(f"{path}: it exists already and was left alone. Choose another folder.")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, text in texts.items():
            path.write_text(text, encoding="utf-8")
            logger.info("Wrote %s", printable(path.resolve()))
    except OSError as error:
        raise InputError(f"{folder}: cannot be written to ({error.strerror}). Choose another folder.") from None
    return list(texts)
