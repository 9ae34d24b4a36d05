import numpy as np

from cpu_fallback.numpy_backend.classic.choice import step_random
from cpu_fallback.numpy_backend.shared.arithmetic import chance_of, log2_of
from cpu_fallback.numpy_backend.shared.random import ant_keys, mix


def test_log2_is_accurate_and_all_but_never_falls():
    values = np.geomspace(1e-7, 1e19, 2_000_000).astype(np.float32)
    logs = log2_of(values.copy())
    assert np.abs(logs - np.log2(values.astype(np.float64))).max() < 2.5e-5
    assert (np.maximum.accumulate(logs) - logs).max() < 1e-5


def test_chances_are_powers_of_two_down_to_nothing():
    below = np.linspace(-40, 0, 100_001).astype(np.float32)
    true = np.exp2(30 + below.astype(np.float64))
    assert (np.abs(chance_of(below) - true) <= 1e-5 * true + 1).all()
    assert chance_of(np.float32([0, -1, -31, -1e30])).tolist() == [2**30, 2**29, 0, 0]


def test_mix_gives_the_first_output_of_splitmix64():
    assert mix(np.uint64([0x9E3779B97F4A7C15])).tolist() == [0xE220A8397B1DCDAF]


def test_every_seed_iteration_ant_step_and_purpose_has_its_own_number():
    numbers = [
        step_random(ant_keys(seed, iteration, np.arange(10)), step)
        for seed, iteration, step in np.ndindex(10, 10, 10)
    ]
    assert len(np.unique(numbers)) == np.size(numbers)
