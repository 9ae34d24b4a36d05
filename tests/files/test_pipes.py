import subprocess
import sys

PROGRAM = """
import sys
from gpu_aco._files.pipes import take_standard_input
pipe = take_standard_input()
print(repr(sys.stdin.read()), pipe.read())
"""


def test_a_worker_hears_its_parent_on_a_pipe_that_is_not_standard_input():
    done = subprocess.run([sys.executable, "-c", PROGRAM], input=b"go", capture_output=True)
    assert done.stdout.split() == [b"''", b"b'go'"]
