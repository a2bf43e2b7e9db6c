"""Finding the JDK and Maven, or saying how to get them."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from pathlib import Path

from .steps import SandboxError

GET_JDK = "Debian: apt-get install openjdk-17-jdk-headless; macOS: brew install openjdk@17, and set JAVA_HOME"
GET_MAVEN = "Debian: apt-get install maven; macOS: brew install maven"

# Older ones lack our JVM options; newer ones lack a security call that Hadoop makes.
JAVA_VERSIONS = range(11, 23)


def find_jdk() -> Path:
    named = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=os.path.join(named, "bin") if named else None)
    where = f"in JAVA_HOME ({named})" if named else "on the PATH"
    if not java:
        raise SandboxError(f"there is no java {where}. {GET_JDK}")
    # Ask it, because the java on the PATH is often a link or a stub.
    answer = subprocess.run([java, "-XshowSettings:properties", "-version"], capture_output=True, text=True).stderr
    home = re.search(r"java\.home = (.+)", answer)
    version = re.search(r"java\.specification\.version = (?:1\.)?(\d+)", answer)
    if not (home and version):
        raise SandboxError(f"the java {where} does not run. {GET_JDK}")
    if int(version[1]) not in JAVA_VERSIONS:
        wanted = f"{JAVA_VERSIONS[0]} to {JAVA_VERSIONS[-1]}"
        raise SandboxError(f"the java {where} is version {version[1]}, and Hadoop needs {wanted}. {GET_JDK}")
    if not Path(home[1], "bin/javac").exists():
        raise SandboxError(f"the java {where} comes without javac. {GET_JDK}")
    return Path(home[1])


def require(maven: bool) -> Path:
    """Return the JDK's home, or name everything that is lacking at once."""
    lacking = [f"there is no mvn on the PATH. {GET_MAVEN}"] if maven and not shutil.which("mvn") else []
    try:
        jdk = find_jdk()
    except SandboxError as error:
        lacking.insert(0, str(error))
    if lacking:
        raise SandboxError("\nsandbox: ".join(lacking))
    return jdk
