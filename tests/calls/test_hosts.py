"""A library inside a service must not kill, hang or mislead its host."""

import os
import platform
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import rollstat as rs
from rollstat._core.engine.threads import cores

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs seccomp, fork or signals")

# Only what a process needs to allocate, to read and write, to handle signals and to exit.
SANDBOXED = """
import ctypes, os, struct
import numpy as np, rollstat as rs
from rollstat._plans.catalogue import TESTS
x = np.random.default_rng(0).standard_normal((2, 100_000))
def work():
    for name, test in TESTS.items():
        options = {"lookahead": 3} if name == "overlap_ttest" else {}
        data = x[: test.inputs.arrays]
        more = {"reference": 90} if test.inputs.compares else {}
        roll = getattr(rs.rolling, name)
        roll(*data, window=30, workers=1, details=True, **options | more).pvalue
        getattr(rs, name)(*((x[0, :30_000], x[1]) if more else data), workers=1, **options).pvalue
work()
allowed = [0, 1, 3, 9, 10, 11, 12, 13, 14, 25, 28, 202, 228, 231]
def op(code, k, skip=0):
    return struct.pack("HBBI", code, skip, 0, k)
program = op(0x20, 0) + b"".join(op(0x15, k, len(allowed) - i) for i, k in enumerate(allowed))
program = ctypes.create_string_buffer(program + op(6, 0x80000000) + op(6, 0x7FFF0000))
header = struct.pack("HP", len(allowed) + 3, ctypes.addressof(program))
prctl, word = ctypes.CDLL(None).prctl, ctypes.c_ulong
if prctl(38, word(1), word(0), word(0), word(0)) or prctl(22, word(2), header):
    os._exit(77)
work()
os._exit(0)
"""


@linux_only
@pytest.mark.skipif(platform.machine() != "x86_64", reason="the calls are numbered for x86-64")
@pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""), reason="it makes calls of its own")
def test_no_system_call_beyond_those_of_memory():
    status = subprocess.run([sys.executable, "-c", SANDBOXED]).returncode
    if status == 77:
        pytest.skip("this system allows no seccomp filter")
    assert status == 0


@pytest.mark.parametrize("allowed", [0, 1])
def test_work_goes_on_with_the_threads_that_start(monkeypatch, allowed):
    x = np.random.default_rng(0).standard_normal(200_000)
    start, started = threading.Thread.start, []

    def limited(thread):
        if len(started) == allowed:
            raise RuntimeError("can't start new thread")
        started.append(start(thread))

    monkeypatch.setattr(threading.Thread, "start", limited)
    found = rs.rolling.ttest(x, workers=4).pvalue
    np.testing.assert_array_equal(found, rs.rolling.ttest(x, workers=1).pvalue)


V1 = "sys/fs/cgroup/cpu,cpuacct"


@pytest.mark.parametrize(
    ("groups", "files", "wanted"),
    [
        ("0::/", {"sys/fs/cgroup/cpu.max": "150000 100000"}, 1.5),
        ("0::/", {"sys/fs/cgroup/cpu.max": "max 100000"}, np.inf),
        ("0::/a/b", {"sys/fs/cgroup/a/cpu.max": "2 1", "sys/fs/cgroup/a/b/cpu.max": "8 1"}, 2),
        ("3:cpu,cpuacct:/x", {f"{V1}/cpu.cfs_quota_us": "3", f"{V1}/cpu.cfs_period_us": "1"}, 3),
        (
            "3:cpu,cpuacct:/",
            {f"{V1}/cpu.cfs_quota_us": "-1", f"{V1}/cpu.cfs_period_us": "1"},
            np.inf,
        ),
        ("", {}, np.inf),
    ],
)
def test_a_containers_quota(tmp_path, groups, files, wanted):
    for name, text in {"proc/self/cgroup": groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores.quota(str(tmp_path)) == wanted


def test_the_quota_and_pythons_count_are_honoured(monkeypatch):
    monkeypatch.delenv("PYTHON_CPU_COUNT", raising=False)
    monkeypatch.setattr(cores, "quota", lambda: 0.5)
    assert rs.get_config()["cores"] == "1"
    monkeypatch.setenv("PYTHON_CPU_COUNT", "7")
    assert rs.get_config()["cores"] == "7"


@linux_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_during_another_threads_call():
    live, idle = rs.stream.TTest(), rs.stream.TTest()
    inside, leave = threading.Event(), threading.Event()

    class Slow:
        def __array__(self, dtype=None, copy=None):
            inside.set()
            leave.wait()
            return np.arange(40.0)

    feeder = threading.Thread(target=live.extend, args=(Slow(),))
    feeder.start()
    inside.wait()
    if (child := os.fork()) == 0:
        signal.alarm(20)
        try:
            idle.extend([1.0, 2.0])
            live.update(1.0)
        except RuntimeError as error:
            os._exit("forked" not in str(error))
        finally:
            os._exit(2)
    leave.set()
    feeder.join()
    assert (os.waitpid(child, 0)[1], live.n) == (0, 30)


@pytest.mark.skipif(
    sys.platform != "linux" or "LD_PRELOAD" in os.environ, reason="it limits memory"
)
def test_a_panel_too_large_for_memory_says_what_it_needs():
    code = """
import re, resource, tracemalloc, rollstat as rs
def make(count):
    return rs.stream.Panel(rs.stream.Wilcoxon, count, window=1000)
tracemalloc.start()
kept = make(2000)
print(tracemalloc.get_traced_memory()[0] * 20 / 1e6)
tracemalloc.stop()
used = int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
resource.setrlimit(resource.RLIMIT_AS, (used + 10**8,) * 2)
try:
    make(40_000)
except MemoryError as error:
    print(re.search(r"40,000 series, which needs about (\\S+) MB", str(error))[1].replace(",", ""))
"""
    wanted, said = map(float, subprocess.check_output([sys.executable, "-c", code]).split())
    assert said == pytest.approx(wanted, rel=0.15)
