"""What each release offered and wrote. Their samples are never written anew."""

from pathlib import Path

_SAMPLES = Path(__file__).parents[1] / "samples"
FIRST = _SAMPLES / "release-9227272"
SECOND = _SAMPLES / "release-c5372d8"
RELEASES = (FIRST, SECOND)
