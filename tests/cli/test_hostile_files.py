"""A quick share of what `make fuzz` tries."""

import fuzzing


def test_damaged_files(tmp_path):
    assert 10 < sum(fuzzing.try_file(seed, tmp_path) for seed in range(400)) < 390, (
        "some are read, and some refused"
    )
