import threading
import time
from contextlib import suppress

import numpy as np
import pytest

from explorer.runtime import scheduler
from numerics import (
    Samples,
    canonical_dual,
    compact_dual,
    discretize,
    dual_decay,
    fir_dual,
)
from numerics.pauses import pause
from tests.numerics.cases import PAPER_GRID, PAPER_WINDOW

LIBRARY_CALLS = {
    "dual_decay": lambda: dual_decay(PAPER_WINDOW, PAPER_GRID, 20),
    "compact_dual": lambda: discretize(
        compact_dual(PAPER_WINDOW, PAPER_GRID.lattice, L=20), PAPER_GRID
    ),
    "canonical_dual": lambda: canonical_dual(discretize(PAPER_WINDOW, PAPER_GRID), 20, 30),
    "fir_dual": lambda: fir_dual(Samples(np.hanning(48), -24), 8, 16, -60, 60).values,
}


def start(work, ticket=None):
    def run():
        with suppress(scheduler.Superseded), scheduler.running(ticket or scheduler.Ticket()):
            work()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread


def test_short_work_goes_in_order_and_before_the_rest_of_long_work(monkeypatch):
    monkeypatch.setattr(scheduler, "_LONG_STEP", 60)
    order, started, go_on = [], threading.Event(), threading.Event()

    def long():
        started.set()
        go_on.wait()
        scheduler.checkpoint(can_wait=True)
        order.append("long")

    threads = [start(long)]
    started.wait()
    for place in range(3):
        threads.append(start(lambda place=place: order.append(place)))
        while scheduler.backlog() <= place:
            time.sleep(0.001)
    go_on.set()
    for thread in threads:
        thread.join(30)
    assert order == [0, 1, 2, "long"]


def test_a_step_that_does_not_end_holds_nobody_up():
    started, other_ran = threading.Event(), threading.Event()
    stuck = start(lambda: started.set() or other_ran.wait())
    started.wait()
    start(other_ran.set)
    stuck.join(30)
    assert other_ran.is_set()


def test_a_cancelled_request_leaves_the_queue_without_waiting_for_its_turn(monkeypatch):
    monkeypatch.setattr(scheduler, "_LONG_STEP", 60)
    done, started, go_on, ticket = [], threading.Event(), threading.Event(), scheduler.Ticket()
    first = start(lambda: started.set() or go_on.wait())
    started.wait()
    second = start(lambda: scheduler.checkpoint() or done.append("second"), ticket)
    while not scheduler.backlog():
        time.sleep(0.001)
    ticket.cancel()
    second.join(30)
    left_early = not second.is_alive()
    go_on.set()
    first.join(30)
    assert left_early
    assert not done


@pytest.mark.parametrize("call", LIBRARY_CALLS.values(), ids=LIBRARY_CALLS)
def test_a_cancelled_request_stops_inside_a_call_of_the_library_and_spoils_nothing(call):
    ticket, results, expected = scheduler.Ticket(), [], call()
    start(lambda: ticket.cancel() or results.append(call()), ticket).join(30)
    assert not results
    start(lambda: results.append(call())).join(30)
    np.testing.assert_array_equal(results[0], expected)


@pytest.mark.parametrize(("short", "expected"), [(0, ["other", "own"]), (60, ["own", "other"])])
def test_only_long_work_gives_way_at_a_pause(monkeypatch, short, expected):
    for name, value in {"_LONG_STEP": 60, "SHORT": short, "_SLICE": 0}.items():
        monkeypatch.setattr(scheduler, name, value)
    order, started = [], threading.Event()

    def own():
        started.set()
        while not (scheduler.backlog() and time.thread_time()):
            time.sleep(0.001)
        pause()
        order.append("own")

    first = start(own)
    started.wait()
    start(lambda: order.append("other")).join(30)
    first.join(30)
    assert order == expected
