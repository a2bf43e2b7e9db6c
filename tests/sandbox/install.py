"""Assembling something like an Apache installation from Maven's jars, which hold no launchers."""

from __future__ import annotations

import os
import shutil
import sys
import zipfile
from pathlib import Path

from . import class_archive, layout
from .steps import run, say


def has_jars() -> bool:
    return layout.CLASS_PATH_JAR.exists()  # written last


def maven(*arguments: str) -> None:
    pom = shutil.copy(layout.SOURCES / "pom.xml", layout.ROOT)  # Maven may write beside it
    run(["mvn", "-B", "-f", pom, f"-Dhadoop.version={layout.VERSION}", *arguments], layout.LOGS / "maven.log")


def assemble(jdk: Path) -> None:
    if not has_jars():
        fetch_jars()
    for name in ("hdfs", "datanode", "static"):  # the HDFS daemons refuse to start without them
        (layout.WEBAPPS_PARENT / "webapps" / name).mkdir(parents=True, exist_ok=True)
    link(layout.JDK, jdk)
    # The interpreter behind any virtual environment, so that a task sees only what its job has shipped.
    link(layout.TASK_BIN / "python3", Path(sys.executable).resolve())
    write_launchers()


def fetch_jars() -> None:
    say(f"fetching Hadoop {layout.VERSION} with Maven (about 95 MB, once)")
    shutil.rmtree(layout.JARS, ignore_errors=True)
    maven("dependency:copy-dependencies", f"-DoutputDirectory={layout.JARS}")
    layout.STREAMING_JAR.parent.mkdir(parents=True, exist_ok=True)
    (layout.JARS / layout.STREAMING_JAR.name).replace(layout.STREAMING_JAR)
    write_class_path_jar()


def write_class_path_jar() -> None:
    """Name all the jars in one manifest: the class archive needs a fixed order, and a wildcard has none."""
    jars = sorted(layout.JARS.glob("*.jar"), key=lambda jar: (not jar.name.startswith("hadoop-"), jar.name))
    names = " ".join(str(jar.relative_to(layout.CLASS_PATH_JAR.parent)) for jar in [layout.STREAMING_JAR, *jars])
    entry = f"Class-Path: {names}"
    folded = "\n ".join(entry[at : at + 70] for at in range(0, len(entry), 70))  # a manifest's lines are short
    draft = layout.CLASS_PATH_JAR.with_suffix(".draft")
    with zipfile.ZipFile(draft, "w") as archive:
        archive.writestr("META-INF/MANIFEST.MF", f"Manifest-Version: 1.0\n{folded}\n")
    draft.replace(layout.CLASS_PATH_JAR)


def link(path: Path, target: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    os.symlink(target, path)


def write_launchers() -> None:
    values = {
        "CONF": layout.CONF,
        "JARS": layout.JARS,
        "STREAMING_JAR": layout.STREAMING_JAR,
        "CLASS_PATH_JAR": layout.CLASS_PATH_JAR,
        "JDK": layout.JDK,
        "TASK_BIN": layout.TASK_BIN,
        "TMP": layout.TMP,
        "QUICK_START": class_archive.QUICK_START,
    }
    layout.BIN.mkdir(exist_ok=True)
    for program in ("hadoop", "hdfs", "mapred", "yarn"):
        script = (layout.SOURCES / "launcher.sh").read_text()
        for name, value in {**values, "PROGRAM": program}.items():
            script = script.replace(f"@{name}@", str(value))
        (layout.BIN / program).write_text(script)
        (layout.BIN / program).chmod(0o755)
