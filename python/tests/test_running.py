"""While a solve runs: callbacks, signals, threads and processes."""

import multiprocessing
import os
import signal
import sys
import threading

import kcs
import pytest

FOREVER = 1e9


@pytest.fixture(scope="module")
def hard():
    return kcs.paper.workload("mixed", 2000, seed=1)


def test_a_callback_hears_feasible_selections_on_our_thread_and_can_stop(hard):
    heard = []

    def callback(progress):
        assert threading.current_thread() is threading.main_thread()
        assert hard.values @ progress.x == pytest.approx(progress.value)
        assert hard.violations(progress.x) == []
        heard.append(progress.value)
        return progress.stage == "search"

    result = hard.solve(time_limit=FOREVER, callback=callback)
    assert result.status == "cancelled"
    assert heard == sorted(heard) and 0 < heard[-1] <= result.value


def test_exceptions_come_out_as_themselves(hard):
    error = ZeroDivisionError("mine")

    def fail(_):
        raise error

    for solve in (
        lambda: hard.solve(time_limit=FOREVER, callback=fail),
        lambda: kcs.solve([1], [1], 1, callback=fail),
        lambda: kcs.maximize(
            lambda chosen: fail(0) if len(chosen) == 2 else len(chosen), count=3, items=40
        ),
    ):
        with pytest.raises(ZeroDivisionError) as caught:
            solve()
        assert caught.value is error


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_ctrl_c_keeps_the_best_answer(hard):
    # The signal comes from another Python thread, which runs only if the solve lets it.
    is_searching = threading.Event()
    sender = threading.Thread(
        target=lambda: is_searching.wait() and os.kill(os.getpid(), signal.SIGINT)
    )
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    sender.start()
    try:
        result = hard.solve(
            time_limit=FOREVER, callback=lambda p: p.stage == "search" and is_searching.set()
        )
    finally:
        sender.join()
        signal.signal(signal.SIGINT, previous)
    assert result.status == "cancelled" and result.value > 0
    assert hard.violations(result.x) == []


def test_the_bar_ends_with_the_result(hard, capsys):
    result = hard.solve(work_limit=1e6, progress=True)
    out, err = capsys.readouterr()
    assert out == "" and err.endswith("\n") and f"work_limit  value {result.value:.10g}" in err


def test_a_start_is_kept_and_counted_work_repeats(hard):
    first, second = (hard.solve(work_limit=3e6, seed=4) for _ in range(2))
    assert (first.x == second.x).all()
    assert hard.solve(work_limit=0, start=first.x).value == first.value


def _value(seed):
    return kcs.paper.workload("mixed", 300, seed).solve(work_limit=1e6, threads=2).value


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_solves_too():
    expected = [_value(seed) for seed in range(3)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(_value, range(3)).get(120) == expected


def _everything(path):
    model = kcs.read(path)
    model.write(path.with_name(f"{os.getpid()}.mps"))
    relaxed = kcs.paper.relax(model, gap=0.1)
    rounded = kcs.paper.round_point(model, relaxed.point, seed=1)
    drawn = kcs.lottery(kcs.paper.workload("mixed", 100)).draws
    spread = kcs.maximize(kcs.Concave(model.sizes.T), count=3, work_limit=1e6, threads=2)
    return model.shape, relaxed.value, rounded.sum(), drawn.sum(), spread.value


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_does_whatever_its_parent_did(tmp_path):
    path = tmp_path / "large.mps"
    kcs.paper.workload("mixed", 30_000).write(path)
    expected = _everything(path)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(_everything, [path]).get(120) == [expected]


def test_prove_ends_with_a_proof_or_at_a_limit(hard):
    assert kcs.paper.workload("mixed", 40).solve(prove=True).status == "optimal"
    assert hard.solve(prove=True, work_limit=1e6).status == "work_limit"
    assert hard.solve(prove=True, gap=0.2).status == "gap_limit"
