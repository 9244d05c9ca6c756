"""kclbm collide."""

import io
import re

import foreign_kernel as foreign
import numpy as np
import pytest


def table(text):
    return np.loadtxt(io.StringIO(text), delimiter=",", ndmin=2)


def line_of(values):
    return ",".join(map(str, values)) + "\n"


AT_REST = [0.01, *[0.0] * 9, *foreign.W]


@pytest.fixture(scope="module")
def vectors(module_kclbm):
    return module_kclbm("vectors", "--count", 14).stdout


@pytest.mark.parametrize("backend", ["reference", "cpu", "cuda-host"])
@pytest.mark.parametrize("precision", ["f32", "f64"])
def test_each_backend_computes_the_closure(kclbm, vectors, backend, precision):
    options = ["--backend", backend, "--precision", precision, "--closure=hrr", "--coefficient=0.5"]
    post = table(kclbm("collide", *options, stdin=vectors).stdout)
    expected = np.array([foreign.collide(line, "hrr", 0.5) for line in table(vectors)])
    error = np.max(abs(post - expected) / foreign.W)
    if precision == "f32" and backend != "reference":
        assert 2.0**-30 < error < 32 * 2.0**-23
    else:
        assert error < 32 * 2.0**-52


def test_a_file_a_pipe_and_the_audit_agree(kclbm, tmp_path):
    inputs = kclbm("vectors", "--count", 513).stdout
    (tmp_path / "in.csv").write_text(inputs)
    outputs = kclbm("collide", "in.csv").stdout
    assert outputs == kclbm("collide", stdin=inputs).stdout
    assert "513 of 513" in kclbm("audit", "in.csv", "-", stdin=outputs).stdout


def test_each_line_of_a_pipe_is_answered_before_the_next(kclbm):
    with kclbm.start("collide", stdin=-1) as process:
        for _ in range(2):
            process.stdin.write(line_of(AT_REST))
            process.stdin.flush()
            assert table(process.stdout.readline())[0] == pytest.approx(foreign.W, rel=1e-6)
    assert process.returncode == 0


def test_another_order_of_populations(kclbm, vectors, tmp_path):
    order = np.roll(np.arange(27), 5)
    np.savetxt(tmp_path / "order.txt", foreign.XI[order], fmt="%d")
    theirs = kclbm("vectors", "--count", 14, "--velocities", "order.txt").stdout
    post = table(kclbm("collide", "--velocities", "order.txt", stdin=theirs).stdout)
    assert np.array_equal(post, table(kclbm("collide", stdin=vectors).stdout)[:, order])


def test_explain_shows_the_papers_quantities(kclbm):
    # At rest with du/dx = 0.01 the carrier is -m_CE, whose trace is 2 theta tau_hat 0.01.
    line = line_of([1e-4, 0.01, *[0.0] * 8, *foreign.W])
    text = kclbm("collide", "--explain", stdin=line).stdout
    shown = {name: float(value) for name, value in re.findall(r"^# (\w+) +([-\d.e]+) ", text, re.M)}
    k_sgs = 0.5003 * 0.01 / 3
    assert shown["tau_hat"] == pytest.approx(0.5003)
    assert shown["k_sgs"] == pytest.approx(k_sgs)
    assert shown["clipped"] == 0
    assert shown["omega_sgs"] == pytest.approx(1 / (3 * 0.02 * k_sgs**0.5 + 0.5))
    assert "xxyyzz" in text and "ULP from f_post" in text
    assert text.endswith("\n" + kclbm("collide", stdin=line).stdout)


@pytest.mark.parametrize(
    "values, words",
    [
        (AT_REST[:-1], "37 numbers"),
        ([*AT_REST, 1], "not 38"),
        ([-1, *AT_REST[1:]], "viscosity is negative"),
        ([*AT_REST[:5], "nan", *AT_REST[6:]], "number 6 is missing or not finite"),
        ([*AT_REST[:5], "", *AT_REST[6:]], "number 6 is missing or not finite"),
        ([*AT_REST[:5], "0.o", *AT_REST[6:]], "'0.o' is not a number"),
        ([*AT_REST[:10], *[0] * 27], "not f - w"),
        ([*AT_REST[:10], *[1e300] * 27], "overflows"),
    ],
)
def test_a_bad_line_is_named_and_earlier_ones_are_answered(kclbm, tmp_path, values, words):
    (tmp_path / "in.csv").write_text("# comment\n" + line_of(AT_REST) + line_of(values))
    result = kclbm("collide", "in.csv", expect=2)
    assert "in.csv:3: " in result.stderr and words in result.stderr
    assert table(result.stdout).shape == (1, 27)


def test_a_text_without_numbers_is_refused(kclbm):
    assert "no line of numbers" in kclbm("collide", stdin="not,a,node\n", expect=2).stderr
    assert kclbm("collide", stdin="# nothing\n\n").stdout == ""
