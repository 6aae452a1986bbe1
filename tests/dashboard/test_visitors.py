import threading
from unittest import mock

from dashboard.state import State
from dashboard.ui.frames import FrameLoop


def test_one_visitors_slow_frame_does_not_hold_up_anothers():
    started, release = threading.Semaphore(0), threading.Event()

    def visitor(compute):
        state, document, framed, views = State(), mock.Mock(), threading.Event(), []
        document.add_next_tick_callback = lambda _: framed.set()
        FrameLoop(state, lambda: views, document)
        views += [mock.Mock(compute=compute) for _ in range(8)]
        state.change({"v_kms": 77})
        return framed

    try:
        slow = visitor(lambda _: (started.release(), release.wait(120)))
        assert all(started.acquire(timeout=60) for _ in range(8))
        assert visitor(lambda _: None).wait(60)
        assert not slow.is_set()
    finally:
        release.set()
    assert slow.wait(60)
