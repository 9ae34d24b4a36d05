"""Fuzz one parser with atheris: python -m tests.fuzzing PARSER [-max_total_time=SECONDS]"""

import logging
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["gpu_aco._formats", "gpu_aco._files", "gpu_aco._run"]):
    from tests.fuzzing.parsers import PARSERS, feed

parser = {parser.__name__: parser for parser in PARSERS}[sys.argv[1]]
logging.disable(logging.WARNING)
with TemporaryDirectory() as folder:
    corpus = Path(folder, "corpus")
    corpus.mkdir()
    for number, seed in enumerate(PARSERS[parser]):
        (corpus / str(number)).write_bytes(seed)
    options = [sys.argv[0], "-max_len=600", "-timeout=10", *sys.argv[2:], str(corpus)]
    atheris.Setup(options, partial(feed, parser, Path(folder)))
    atheris.Fuzz()
