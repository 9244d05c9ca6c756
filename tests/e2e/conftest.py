"""Fixtures of the end-to-end tests. $KCLBM names the program; the default is build/kclbm."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OMP_WAIT_POLICY": "passive",
    # Open MPI in a container: as root, with more ranks than cores, and without a network.
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
}


class Program:
    """Runs kclbm in a test's own folder."""

    def __init__(self, path, folder):
        self.path = path
        self.folder = folder

    def __call__(self, *arguments, expect=0, stdin=None, **options):
        """Runs to the end and asserts the exit code, unless `expect` is None."""
        with self.start(*arguments, stdin=subprocess.PIPE, **options) as process:
            try:
                stdout, stderr = process.communicate(stdin, timeout=600)
            except subprocess.TimeoutExpired:
                process.terminate()
                raise
        assert expect in (None, process.returncode), (
            f"{process.args} exited {process.returncode}, not {expect}\n{stdout}\n{stderr}"
        )
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def start(self, *arguments, ranks=None, env=None, **options):
        """Returns the running process. Other options go to subprocess.Popen."""
        command = [str(self.path), *map(str, arguments)]
        if ranks is not None:
            if not self.has("mpi") or not shutil.which("mpirun"):
                pytest.skip("needs a build with MPI, and mpirun")
            command = ["mpirun", "-n", str(ranks), *command]
        defaults = {"cwd": self.folder, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        environment = os.environ | ENVIRONMENT | (env or {})
        if ranks is not None:  # Open MPI leaks, from plug-ins that no suppression can name
            environment["ASAN_OPTIONS"] = environment.get("ASAN_OPTIONS", "") + ":detect_leaks=0"
        return subprocess.Popen(command, env=environment, text=True, **(defaults | options))

    def has(self, feature):
        """Whether it was built with "mpi", "cuda" or "sanitizers"."""
        lines = self("--version").stdout.splitlines()[1:]
        build = {key: value.strip() for key, value in (line.split(":", 1) for line in lines)}
        if feature == "sanitizers":
            return "-fsanitize" in build["flags"]
        return build[feature] != "none"


@pytest.fixture(scope="session")
def root():
    """The source tree."""
    return ROOT


@pytest.fixture(scope="session")
def program():
    """The program's path. libkclbm.so lies beside it."""
    return Path(os.environ.get("KCLBM", ROOT / "build/kclbm")).resolve()


@pytest.fixture
def kclbm(program, tmp_path):
    return Program(program, tmp_path)


@pytest.fixture(scope="module")
def module_kclbm(program, tmp_path_factory):
    """For runs that the tests of a file share; they land in `module_kclbm.folder`."""
    return Program(program, tmp_path_factory.mktemp("shared"))
