"""Quick JVM starts. A small job spends most of its time loading classes, so archive those that one job loads."""

from __future__ import annotations

import shutil
import tempfile
import uuid
from pathlib import Path

from . import layout
from .shell import bare_environment
from .steps import SandboxError, run, say

# The optimising compiler costs a small job a quarter more time, and without it a large sort takes twice as long.
# So it is kept for very hot code.
LATE_OPTIMISING = (
    "-XX:Tier4InvocationThreshold=100000 -XX:Tier4MinInvocationThreshold=20000"
    " -XX:Tier4CompileThreshold=200000 -XX:Tier4BackEdgeThreshold=500000"
)
# A JVM does without an archive that is missing or stale; -Xlog keeps its remarks off stdout.
QUICK_START = (
    f"{LATE_OPTIMISING} -XX:+UseSerialGC -XX:-UsePerfData -XX:SharedArchiveFile={layout.CLASS_ARCHIVE} -Xlog:disable"
)
MADE_BY = layout.CLASS_ARCHIVE.with_suffix(".jdk")  # an archive serves only the JDK that made it
LOG = layout.LOGS / "class-archive.log"


def ensure() -> None:
    jdk = f"{layout.JDK.resolve()} {(layout.JDK / 'bin/java').stat().st_mtime}"
    if MADE_BY.exists() and MADE_BY.read_text() == jdk:
        return
    say("running a first job, and archiving its classes so that later ones start sooner (once)")
    layout.CLASS_ARCHIVE.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory(dir=layout.TMP) as scratch:
        run_first_job(Path(scratch))
        try:
            dump(Path(scratch))
        except SandboxError as error:
            say(f"going on without the class archive: {error}")
    MADE_BY.write_text(jdk)


def run_first_job(scratch: Path) -> None:
    """Run a job on YARN in which every JVM lists the classes that it loads."""

    def listing(name: str) -> str:
        return f"-XX:DumpLoadedClassList={scratch}/{name}.classes"

    def hadoop(name: str, *arguments: str | Path) -> None:
        env = {**bare_environment(), "HADOOP_CLIENT_OPTS": listing(name)}
        run([layout.BIN / "hadoop", *arguments], LOG, env, timeout=300)

    place = f"/tmp/first-job-{uuid.uuid4().hex}"
    (scratch / "job").mkdir()
    (scratch / "job/input").write_text("key\tvalue\n")
    hadoop("put", "fs", "-put", scratch / "job", place)
    hadoop(
        *("client", "jar", layout.STREAMING_JAR),
        *("-D", "mapreduce.job.maps=1"),
        *("-D", f"yarn.app.mapreduce.am.command-opts=-Xmx768m {listing('master')}"),
        *("-D", f"mapreduce.map.java.opts={listing('map')}"),
        *("-D", f"mapreduce.reduce.java.opts={listing('reduce')}"),
        *("-input", f"{place}/input", "-output", f"{place}/output", "-mapper", "cat", "-reducer", "cat"),
    )
    hadoop("rm", "fs", "-rm", "-r", place)


def dump(scratch: Path) -> None:
    classes: dict[str, None] = {}
    for listing in sorted(scratch.glob("*.classes")):
        # The last line may be unfinished. Newer JDKs number the classes, and the lists' numbers would clash.
        for line in listing.read_text().split("\n")[:-1]:
            if " source: " not in line:
                classes[line.partition(" id: ")[0]] = None
    merged, draft = scratch / "merged", scratch / "classes.jsa"
    merged.write_text("".join(f"{line}\n" for line in classes))
    options = ["-Xshare:dump", f"-XX:SharedClassListFile={merged}", f"-XX:SharedArchiveFile={draft}"]
    run([layout.JDK / "bin/java", *options, "-cp", layout.CLASS_PATH_JAR], LOG, bare_environment())
    shutil.move(draft, layout.CLASS_ARCHIVE)
