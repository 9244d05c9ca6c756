"""Under MPI every result has the bits of a single process, and a failure ends all ranks."""

import signal
import time

import pytest
from folders import WAKE, assert_same_results, settings, summary, vortex

CASES = {
    "vortex": [*vortex(13, "output.spectra_at=end", "output.series_every=4"), "--steps", 11],
    "cavity": ["run", "cavity", "--steps", 11]
    + settings("grid.nx=14", "flow.reynolds=200", "mass.every=4", "y_max.force=true"),
    # One cylinder crosses every seam. The other lies along y, in the seams of 2, 3 and 4 ranks.
    "cylinder": ["run", WAKE, "--steps", 11]
    + settings("body.bar.shape=cylinder", "body.bar.axis=y", "body.bar.diameter=3.4")
    + settings("body.bar.center=16.5, 0, 7.6"),
}


@pytest.fixture(scope="module")
def alone(module_kclbm):
    for name, run in CASES.items():
        module_kclbm(*run, "--backend", "cpu", "--out", name)
    return module_kclbm.folder


def combinations():
    """The sanitizers' build takes the uneven split only."""
    for backend in ("cpu", "cuda-host"):
        for ranks in (1, 2, 3, 4):
            if (backend, ranks) != ("cpu", 1):
                yield pytest.param(backend, ranks, marks=[] if ranks == 3 else pytest.mark.slow)


@pytest.mark.parametrize("backend, ranks", list(combinations()))
@pytest.mark.parametrize("case", CASES)
def test_any_number_of_ranks_gives_the_same_files(kclbm, tmp_path, alone, case, backend, ranks):
    launch = ranks if ranks > 1 else None
    done = kclbm(*CASES[case], "--backend", backend, "--out", "out", ranks=launch)
    assert done.stdout.count("state_hash") == 1
    assert summary(tmp_path / "out")["ranks"] == ranks
    assert_same_results(alone / case, tmp_path / "out")


def test_checkpoint_resumes_on_another_number_of_ranks(kclbm, tmp_path, alone):
    run = [word for word in CASES["cylinder"] if word not in ("--steps", 11)]
    for ranks, step in ((4, 7), (2, 10), (None, 11)):
        kclbm(*run, "--out", "out", "--resume", "--steps", step, ranks=ranks)
    assert_same_results(alone / "cylinder", tmp_path / "out")


@pytest.mark.slow
def test_messages_have_the_documented_size(kclbm, tmp_path):
    kclbm(*vortex(16), "--steps", 8, "--backend", "cpu", "--out", "out", ranks=2)
    sent = summary(tmp_path / "out")["traffic"]["bytes_sent"]
    assert sent == 16 * 16 * (8 * (72 + 24) + 2 * 72)


def test_bad_input_on_the_last_rank_ends_all_with_one_message(kclbm):
    done = kclbm(*vortex(12, "initial.ux=sqrt(5 - z) / 3"), ranks=2, expect=2)
    assert done.stderr.count("kclbm: ") == 1
    assert "kclbm: rank 1: " in done.stderr


def test_divergence_is_told_as_by_one_process(kclbm):
    unstable = [*vortex(12, "flow.reynolds=1e6"), "--closure", "bgk", "--overwrite"]
    message = kclbm(*unstable, expect=3).stderr.splitlines()[-1]
    assert message in kclbm(*unstable, ranks=2, expect=3).stderr


def test_too_many_ranks_are_refused(kclbm):
    assert "use at most 1" in kclbm(*vortex(5), ranks=2, expect=2).stderr


def test_launcher_passes_on_sigusr1(kclbm, tmp_path):
    with kclbm.start(*vortex(8, "time.end=1e7"), "--out", "out", ranks=2) as process:
        while process.poll() is None and not (tmp_path / "out/series.csv").exists():
            time.sleep(0.01)
        process.send_signal(signal.SIGUSR1)
        process.communicate()
    assert process.returncode == 5
    assert summary(tmp_path / "out")["status"] == "interrupted"
    assert (tmp_path / "out/checkpoint.h5").exists()
