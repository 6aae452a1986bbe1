import threading

import pytest

from dashboard.ui.jobs import Cancelled, Job
from dashboard.ui.progress import JobProgress
from sidm_model import InputError


def paused_job():
    halfway, resume = threading.Event(), threading.Event()

    def work(progress):
        progress(0.5)
        halfway.set()
        resume.wait(30)
        progress(1.0)
        return "done"

    job = Job(work)
    assert halfway.wait(30)
    return job, resume


class Timers:
    """Stands in for a document, whose timers the test runs."""

    def __init__(self):
        self.due = []

    def add_timeout_callback(self, callback, delay_ms):
        self.due.append(callback)


def test_the_bar_follows_a_job_and_then_hands_over_its_result():
    (job, resume), timers, results = paused_job(), Timers(), []
    bar = JobProgress(timers)
    bar.watch(job, "Working", results.append)
    assert "50%" in bar.markup.html
    resume.set()
    job.wait()
    timers.due.pop()()
    assert (results, bar.markup.html) == (["done"], "")


def test_a_job_that_is_no_longer_watched_changes_nothing():
    (job, resume), timers, results = paused_job(), Timers(), []
    bar = JobProgress(timers)
    bar.watch(job, "Working", results.append)
    bar.clear()
    resume.set()
    job.wait()
    timers.due.pop()()
    assert results == []


def test_a_cancelled_job_stops_at_its_next_report():
    job, resume = paused_job()
    job.cancel()
    resume.set()
    with pytest.raises(Cancelled):
        job.result()


@pytest.mark.parametrize(
    ("error", "words"), [(InputError("m < 0"), "m &lt; 0"), (OSError("private"), "log says why")]
)
def test_a_failure_is_put_in_words(error, words):
    def work(progress):
        raise error

    bar = JobProgress(None)
    bar.watch(Job(work), "Working", pytest.fail)
    assert words in bar.markup.html
    assert "private" not in bar.markup.html
