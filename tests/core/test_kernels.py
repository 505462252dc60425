"""The cache of compiled kernels."""

import os
import subprocess
import sys
from pathlib import Path

CALLER = """
from callee import constant
from core.kernels import kernel

@kernel
def twice():
    return 2 * constant()

print(twice(), sum(twice.stats.cache_hits.values()))
"""
CALLEE = """
from core.kernels import subroutine

@subroutine
def constant():
    return {}
"""


def test_a_kernel_is_kept_until_a_subroutine_in_another_file_changes(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    own = {"COROTA_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(Path(__file__).parents[2])}
    printed = []
    for value in (1, 1, 5):
        (tmp_path / "callee.py").write_text(CALLEE.format(value))
        command = [sys.executable, "-B", tmp_path / "caller.py"]
        printed.append(subprocess.check_output(command, env=os.environ | own, text=True).split())
    assert printed == [["2", "0"], ["2", "1"], ["10", "0"]]
