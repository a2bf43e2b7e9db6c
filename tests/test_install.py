"""The committed project, installed as users install it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.running import FIXTURES, ROOT, read_json, result_rows, rows_of

pytestmark = pytest.mark.install

NO_COMPILER = {"CC": "/nonexistent/cc"}


def run(*command, **variables):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MRGRAPH")}
    done = subprocess.run(list(map(str, command)), capture_output=True, env={**environment, **variables})
    assert done.returncode == 0, (done.stdout + done.stderr).decode()[-3000:]
    return done


def check_main_job(mrgraph, kernel, **variables):
    done = run(mrgraph, "components", FIXTURES / "households.tsv", "--report", "report.json", **variables)
    assert rows_of(done.stdout) == result_rows(FIXTURES / "households.labels.tsv")
    assert read_json("report.json")["kernel"] == kernel
    assert (b"uses the Python kernel" in done.stderr) == (kernel == "python")


@pytest.mark.parametrize(("source", "kernel"), [("wheel", "c"), ("sdist", "c"), ("git", "c"), ("git", "python")])
def test_installed_outside_the_checkout(source, kernel):
    run(sys.executable, "-m", "venv", "env")
    pip = "env/bin/python", "-m", "pip", "install", "--no-cache-dir"
    if source == "git":
        run(*pip, f"git+{ROOT.as_uri()}", **NO_COMPILER if kernel == "python" else {})
    else:
        run("git", "clone", ROOT, "clone")
        run(*pip, "build")
        run("env/bin/python", "-m", "build", f"--{source}", "--outdir", "dist", "clone")
        run(*pip, *Path("dist").iterdir())
    check_main_job("env/bin/mrgraph", kernel)
    run("env/bin/mrgraph", "components", FIXTURES / "households.tsv", "--report", "report.html")
    run("env/bin/mrgraph", "export", "kit")
    assert Path("kit/elect_map.py").exists() and "Largest components" in Path("report.html").read_text()


def test_a_fresh_clone_without_a_compiler_sets_itself_up_and_fetches_an_extra():
    run("git", "clone", ROOT, "my clone")
    check_main_job("my clone/run.sh", "python", **NO_COMPILER)
    assert run("my clone/run.sh", "components", FIXTURES / "households.tsv", "-o", "out.parquet", "-q").stderr == b""
    assert Path("out.parquet").read_bytes().startswith(b"PAR1")
    assert not run("git", "-C", "my clone", "status", "--porcelain").stdout
