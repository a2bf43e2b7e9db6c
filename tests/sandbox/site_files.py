"""Hadoop's configuration: all on loopback, and tuned for many small jobs in a way that would be rude on a cluster."""

from __future__ import annotations

import os
import shutil
from xml.sax.saxutils import escape

from . import class_archive, layout
from .ports import HOST
from .shell import SYSTEM_PATH

Settings = dict[str, object]

CLASS_PATH = f"{layout.CONF},{layout.CLASS_PATH_JAR}"
POLL_MS = 100


def write(ports: dict[str, int]) -> None:
    address = {name: f"{HOST}:{port}" for name, port in ports.items()}
    files = {
        "core-site": core(address),
        "hdfs-site": hdfs(address),
        "yarn-site": yarn(address),
        "mapred-site": mapred(address, ports["shuffle"]),
        "capacity-scheduler": scheduler(),
    }
    layout.CONF.mkdir(parents=True, exist_ok=True)
    for name, settings in files.items():
        (layout.CONF / f"{name}.xml").write_text(as_xml(settings))
    shutil.copy(layout.SOURCES / "log4j.properties", layout.CONF)


def as_xml(settings: Settings) -> str:
    properties = "".join(
        f"  <property><name>{name}</name><value>{escape(str(value))}</value></property>\n"
        for name, value in settings.items()
    )
    return f'<?xml version="1.0"?>\n<configuration>\n{properties}</configuration>\n'


def node_memory_mb() -> int:
    """Room for a master and four tasks of 3 GB; on a small machine, for a master and one."""
    machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2**30
    return 1024 * max(6, min(13, machine * 3 // 4))


def core(address: dict[str, str]) -> Settings:
    return {
        "fs.defaultFS": f"hdfs://{address['namenode']}",
        "hadoop.tmp.dir": layout.TMP,
        "ipc.client.connect.retry.interval": 2 * POLL_MS,
    }


def hdfs(address: dict[str, str]) -> Settings:
    return {
        "dfs.namenode.name.dir": (layout.HDFS / "name").as_uri(),
        "dfs.datanode.data.dir": (layout.HDFS / "data").as_uri(),
        "dfs.namenode.http-address": address["namenode_web"],
        "dfs.datanode.hostname": HOST,
        "dfs.datanode.address": address["datanode"],
        "dfs.datanode.ipc.address": address["datanode_ipc"],
        "dfs.datanode.http.address": address["datanode_web"],
        "dfs.replication": 1,
        # Leave safe mode once the DataNode is there, even if a crash has lost blocks.
        "dfs.namenode.safemode.threshold-pct": 0,
        "dfs.namenode.safemode.min.datanodes": 1,
        "dfs.namenode.safemode.extension": 0,
        # Closing a file often waits this long; the default is 400 ms.
        "dfs.client.block.write.locateFollowingBlock.initial.delay.ms": 10,
        "dfs.client.block.write.locateFollowingBlock.retries": 11,
    }


def yarn(address: dict[str, str]) -> Settings:
    return {
        "yarn.resourcemanager.hostname": HOST,
        "yarn.resourcemanager.address": address["rm"],
        "yarn.resourcemanager.scheduler.address": address["rm_scheduler"],
        "yarn.resourcemanager.resource-tracker.address": address["rm_tracker"],
        "yarn.resourcemanager.admin.address": address["rm_admin"],
        "yarn.resourcemanager.webapp.address": address["rm_web"],
        "yarn.node-attribute.fs-store.root-dir": (layout.TMP / "node-attributes").as_uri(),
        "yarn.nodemanager.hostname": HOST,
        "yarn.nodemanager.address": address["nm"],
        "yarn.nodemanager.localizer.address": address["nm_localizer"],
        "yarn.nodemanager.webapp.address": address["nm_web"],
        "yarn.nodemanager.local-dirs": layout.NODE_FILES,
        "yarn.nodemanager.log-dirs": layout.CONTAINER_LOGS,
        "yarn.nodemanager.aux-services": "mapreduce_shuffle",
        "yarn.nodemanager.env-whitelist": "JAVA_HOME,HADOOP_CONF_DIR,LANG",
        # On the list above, PATH would lose to bash's own default.
        "yarn.nodemanager.force.path": f"{layout.TASK_BIN}:{SYSTEM_PATH}",
        "yarn.application.classpath": CLASS_PATH,
        "yarn.log-aggregation-enable": "true",
        "yarn.log.server.url": f"http://{address['history_web']}/jobhistory/logs",
        "yarn.nodemanager.resource.memory-mb": node_memory_mb(),
        "yarn.nodemanager.resource.cpu-vcores": 16,
        "yarn.scheduler.minimum-allocation-mb": 128,
        "yarn.scheduler.maximum-allocation-mb": node_memory_mb(),
        "yarn.nodemanager.vmem-check-enabled": "false",
        # By default a disk over 90% full leaves every job waiting.
        "yarn.nodemanager.disk-health-checker.enable": "false",
        "yarn.nodemanager.disk-health-checker.max-disk-utilization-per-disk-percentage": 100,
        "yarn.resourcemanager.nodemanagers.heartbeat-interval-ms": POLL_MS,
        "yarn.client.application-client-protocol.poll-interval-ms": POLL_MS,
        # A client of a stopped sandbox gives up in seconds, not in 15 minutes.
        "yarn.resourcemanager.connect.max-wait.ms": 10000,
        "yarn.resourcemanager.connect.retry-interval.ms": 1000,
    }


def mapred(address: dict[str, str], shuffle_port: int) -> Settings:
    # YARN begins the class path with the task's directory, and the JVM would then not use the class archive.
    jvm = f"{class_archive.QUICK_START} -Djava.net.preferIPv4Stack=true -cp {layout.CLASS_PATH_JAR}:$CLASSPATH"
    return {
        "mapreduce.framework.name": "yarn",
        "mapreduce.application.classpath": CLASS_PATH,
        "mapreduce.jobhistory.address": address["history"],
        "mapreduce.jobhistory.admin.address": address["history_admin"],
        "mapreduce.jobhistory.webapp.address": address["history_web"],
        "mapreduce.shuffle.port": shuffle_port,  # on all interfaces: the handler has no setting for its host
        "mapreduce.jobtracker.staging.root.dir": layout.TMP / "staging",  # local mode's
        "mapreduce.client.submit.file.replication": 1,
        "mapreduce.client.completion.pollinterval": POLL_MS,
        "mapreduce.client.progressmonitor.pollinterval": POLL_MS,
        "yarn.app.mapreduce.am.scheduler.heartbeat.interval-ms": POLL_MS,
        "mapreduce.job.reduce.slowstart.completedmaps": 0,
        "yarn.app.mapreduce.am.resource.mb": 1024,
        "yarn.app.mapreduce.am.command-opts": "-Xmx768m",
        # The administrator's options, because these stay when a job sets its own heap.
        "yarn.app.mapreduce.am.admin-command-opts": jvm,
        "mapreduce.admin.map.child.java.opts": jvm,
        "mapreduce.admin.reduce.child.java.opts": jvm,
    }


def scheduler() -> Settings:
    return {
        "yarn.scheduler.capacity.root.queues": "default",
        "yarn.scheduler.capacity.root.default.capacity": 100,
        # The default tenth admits one master at a time; all of it would leave no room for their tasks.
        "yarn.scheduler.capacity.maximum-am-resource-percent": 0.5,
        "yarn.scheduler.capacity.node-locality-delay": 0,
        "yarn.scheduler.capacity.per-node-heartbeat.maximum-offswitch-assignments": 8,
    }
