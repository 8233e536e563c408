import os
import subprocess
import sys
import time

import pytest
from django.utils import translation
from filelock import FileLock

from offers.base.errors import InputError
from offers.base.language import current_language
from offers.documents.isolation import Child, isolated
from offers.sheets.files import open_sheets

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux caps memory")


def test_a_child_answers_in_the_callers_language_and_outlives_no_failure():
    child = Child(megabytes=200)
    try:
        with translation.override("cs"):
            assert child.call(current_language) == "cs"
        assert child.call(os.write, 1, b"noise") == 5
        with pytest.raises(InputError, match="The file is empty"):
            child.call(open_sheets, b"")
        with pytest.raises(InputError, match="more than 200 MB of memory"):
            child.call(bytearray, 300 * 2**20)
        with pytest.raises(InputError, match="Reading the file failed"):
            child.call(os.abort)
        with pytest.raises(InputError, match="Reading the file failed"):
            child.call(int, "a")
        assert child.call(int, "7") == 7
    finally:
        child.stop()


def test_a_slow_call_is_stopped():
    with pytest.raises(InputError, match="took more than 0 s"):
        isolated(time.sleep, 600, seconds=0.1)


@pytest.mark.slow
def test_nothing_outlives_a_killed_caller(tmp_path):
    lock = tmp_path / "lock"
    hold = (
        f"import filelock, time; lock = filelock.FileLock({str(lock)!r}); lock.acquire(); "
        "print('held', flush=True); time.sleep(60)"
    )
    call = (
        "import subprocess, sys; from offers.documents.isolation import isolated; "
        f"isolated(isolated, subprocess.call, [sys.executable, '-c', {hold!r}])"
    )
    with subprocess.Popen([sys.executable, "-c", call], stderr=subprocess.PIPE) as caller:
        assert caller.stderr.readline() == b"held\n"
        caller.kill()
    with FileLock(lock, timeout=20) as free:
        assert free.is_locked
