import threading

import pytest

from dashboard.ui.workers import Workers


def test_quick_tasks_share_one_thread():
    threads = Workers(4, "test").run([threading.get_ident] * 5, patience_s=30)
    assert len(threads) == 5
    assert len(set(threads)) == 1


def test_a_slow_task_does_not_hold_up_the_rest():
    last_done = threading.Event()
    tasks = [lambda: last_done.wait(30), lambda: "second", last_done.set]
    assert Workers(4, "test").run(tasks, patience_s=0.001) == [True, "second", None]


def test_a_failure_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Workers(4, "test").run([lambda: 1 / 0, int], patience_s=30)
