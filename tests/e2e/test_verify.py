"""kclbm verify as a user or a CI runner sees it."""

import json
import shlex
from xml.etree import ElementTree

import pytest

SMALL = ("--quick", "--check", "collision", "--closure", "kc-rr")


def results(kclbm, *arguments, expect=0):
    run = kclbm("verify", *arguments, "--json", "v.json", expect=expect)
    return run, json.loads((kclbm.folder / "v.json").read_text())


def ran(report):
    return [r for r in report["results"] if r["status"] != "skipped"]


@pytest.fixture
def tight_budgets(kclbm, root):
    rows = (root / "data/ulp-budgets.csv").read_text().splitlines()
    rows = [",".join([*row.split(",")[:3], "0.01", "0.01"]) for row in rows if ",f" in row]
    (kclbm.folder / "a <b> & 'c'.csv").write_text("\n".join(rows))
    return "a <b> & 'c'.csv"


def test_every_check_passes_and_is_reported(kclbm):
    run, report = results(
        kclbm,
        *("--quick", "--seed", 2**64 - 1, "--closure", "kc-mrt", "--precision", "f32"),
        *("--junit", "v.xml", "--html", "v.html"),
    )
    listed = [line.split()[0] for line in kclbm("verify", "--list").stdout.splitlines()]
    of_other_closures = {
        "curved",
        "gliding",
        "torque",
        "stagger",
        "vortex",
        "sliding-wall",
        "log-law",
    }
    assert {r["check"] for r in ran(report)} == set(listed) - of_other_closures
    assert all(r["status"] == "passed" and r["value"] <= r["limit"] for r in ran(report))
    assert report["seed"] == str(2**64 - 1)
    assert f"{len(ran(report))} passed, 0 failed, {report['skipped']} skipped" in run.stdout
    assert "kc-mrt" in (kclbm.folder / "v.html").read_text()

    suite = ElementTree.parse(kclbm.folder / "v.xml").find("testsuite")
    assert len(suite.findall("testcase")) == int(suite.get("tests")) == len(report["results"])
    assert len(suite.findall("testcase/skipped")) == report["skipped"]
    properties = {p.get("name"): p.get("value") for p in suite.iter("property")}
    for name in ("seed", "compiler", "flags", "device"):
        assert properties[name] == report[name] != ""


def test_every_closure_meets_its_definition_on_the_oracle(kclbm):
    _, report = results(kclbm, "--quick", "--backend", "reference", "--check", "relaxation,limits")
    assert len({r["closure"] for r in ran(report)}) == 11
    assert {(r["backend"], r["precision"]) for r in ran(report)} == {("reference", "f64")}


def test_a_missing_device_is_skipped_unless_required(kclbm):
    run, report = results(kclbm, *SMALL)
    if report["device"] != "none":
        pytest.skip("there is a device")
    assert "skipped: no device" in run.stdout
    assert {r["status"] for r in report["results"] if r["backend"] == "cuda"} == {"skipped"}
    assert "required" in kclbm("verify", *SMALL, "--require", "cuda", expect=4).stderr
    assert "no device" in kclbm("verify", *SMALL, "--backend", "cuda", expect=4).stderr


@pytest.mark.parametrize("check", ["collision", "boundary"])
def test_a_failure_names_its_place_and_replays(kclbm, tight_budgets, check):
    run, report = results(
        kclbm,
        *("--quick", "--seed", 5, "--check", check, "--closure", "bgk,hrr", "--backend", "cpu"),
        *("--budgets", tight_budgets, "--junit", "v.xml", "--precision", "f32,f64"),
        expect=1,
    )
    failure = ran(report)[-1]
    assert failure["status"] == report["status"] == "failed"
    assert f"FAILED {check}: hrr on {failure['backend']} f64" in run.stdout
    assert "node" in failure["detail"]
    assert "population" in failure["detail"] or "outlet state" in failure["detail"]
    assert (
        list(ElementTree.parse(kclbm.folder / "v.xml").iter("failure"))[-1].text
        == failure["replay"]
    )

    _, again = results(kclbm, *shlex.split(failure["replay"])[2:], expect=1)
    assert ran(again) == [failure]


def test_fail_fast_stops(kclbm, tight_budgets):
    run, report = results(kclbm, "--fail-fast", "--budgets", tight_budgets, expect=1)
    assert {r["closure"] for r in ran(report) if r["status"] == "failed"} == {"kc-rb"}
    assert "stopped at the first failure" in run.stdout
    assert not any(r["check"] == "bits" and r["status"] == "passed" for r in report["results"])


def test_the_seed_chooses_the_inputs(kclbm):
    details = [ran(results(kclbm, *SMALL, "--seed", seed)[1])[0]["detail"] for seed in (1, 2, 1)]
    assert details[0] == details[2] != details[1]


@pytest.mark.slow
def test_collision_budgets_are_tight_on_a_seed_they_were_not_made_from(kclbm):
    _, report = results(kclbm, "--check", "collision", "--backend", "cpu", "--seed", 1000)
    single = {r["closure"]: r["limit"] for r in ran(report) if r["precision"] == "f32"}
    for result in ran(report):
        if result["precision"] == "f16":  # the same arithmetic, whose error mostly hides in packing
            assert result["limit"] == single[result["closure"]], result
        else:
            assert result["limit"] <= min(32, 4 * result["value"]), result


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["--check", "colision"], 2, "did you mean 'collision'"),
        (["--check", "step,,bits"], 2, "--list"),
        (["--closure", "mrt"], 2, "unknown closure"),
        (["--backend", "opencl"], 2, "unknown backend"),
        (["--backend", "cuda-host", "--isa", "avx2"], 2, "needs --backend cpu"),
        (["--backend", "cpu", "--require", "cuda"], 2, "leaves out"),
        (["--check", "filtering", "--closure", "bgk"], 2, "no selected check applies"),
        (["--budgets", "absent.csv"], 2, "absent.csv"),
        (["--json", "no/folder.json"], 4, "no/folder.json"),
        (["--junit", "."], 4, "cannot write"),
        ([*SMALL, "--junit", "/dev/full"], 4, "/dev/full"),
    ],
)
def test_bad_usage(kclbm, arguments, code, words):
    assert words in kclbm("verify", *arguments, expect=code).stderr
    assert not list(kclbm.folder.iterdir())
