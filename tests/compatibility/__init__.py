"""What release 0.1.0 (commit 9227272) offered and wrote. Its samples are never written anew."""

from pathlib import Path

RELEASE = Path(__file__).parents[1] / "samples" / "release-0.1.0"
