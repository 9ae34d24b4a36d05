"""Any input gives a problem or an InputError."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fuzzing.parsers import PARSERS, checkpoints, feed

PIECES = [
    *(b"", b",", b";", b"\n", b"\n\n", b" ", b'"', b"-", b"/", b">", b"0", b"1e99", b"1e999"),
    *(b"#REF!", b"Total", b"x", b"A", b"\xff", "²".encode(), "٣".encode(), b"9" * 400, b"(mm)"),
]


@st.composite
def changed(draw, seeds):
    """One of the seeds, with some of its words replaced by pieces or by another seed's words."""
    words, others = (re.split(rb"([,;\n ])", draw(st.sampled_from(seeds))) for _ in range(2))
    for _ in range(draw(st.integers(1, 5))):
        words[draw(st.integers(0, len(words) - 1))] = draw(st.sampled_from([*PIECES, *others]))
    return b"".join(words)


@pytest.mark.parametrize("parser", PARSERS, ids=lambda parser: parser.__name__)
@settings(max_examples=250)
@given(data=st.data())
def test_no_input_gives_another_error(tmp_path, parser, data):
    inputs = (
        st.binary(min_size=5, max_size=17) if parser is checkpoints else changed(PARSERS[parser])
    )
    feed(parser, tmp_path, data.draw(inputs))
