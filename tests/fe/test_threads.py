"""Jobs that start jobs of their own."""

import threading
import time

import pytest

from fe.resources.threads import THREADS_VARIABLE, Deferred, side_by_side


@pytest.mark.parametrize("allowed", [1, 2, 3])
def test_nested_jobs_use_the_threads_that_are_allowed_and_no_more(allowed, monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, str(allowed))
    working, counts = set(), []

    def leaf(a, b):
        working.add(threading.get_ident())
        time.sleep(0.02)
        counts.append(len(working))
        working.discard(threading.get_ident())
        return a * b

    table = side_by_side(lambda a: side_by_side(leaf, [a] * 4, range(4)), range(3))
    assert table == [[a * b for b in range(4)] for a in range(3)]
    assert max(counts) == allowed


def test_the_first_failure_is_raised_and_its_threads_are_given_back(monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, "2")
    with pytest.raises(ValueError, match="'x'"):
        side_by_side(int, ["1", "x", "y"])
    meeting = threading.Barrier(2, timeout=10)
    assert sorted(side_by_side(lambda _: meeting.wait(), [0, 0])) == [0, 1]


def test_a_deferred_job_with_no_thread_to_spare_runs_only_if_it_is_wanted(monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, "1")
    ran = []
    job = Deferred(lambda: ran.append(threading.get_ident()))
    job.start()
    assert not ran
    job.result()
    assert ran == [threading.get_ident()]


def test_a_deferred_job_takes_a_spare_thread_and_keeps_its_failure_until_asked(monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, "2")
    meeting = threading.Barrier(2, timeout=10)
    job = Deferred(lambda: int(f"x{meeting.wait()}"))
    job.start()
    assert set(side_by_side(lambda _: threading.get_ident(), range(4))) == {threading.get_ident()}
    meeting.wait()
    with pytest.raises(ValueError, match="'x"):
        job.result()
    assert sorted(side_by_side(lambda _: meeting.wait(), [0, 0])) == [0, 1]
