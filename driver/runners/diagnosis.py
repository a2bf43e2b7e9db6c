"""Why a Hadoop job failed, in the script's words or ours, and never as a Java trace."""

from __future__ import annotations

import re

from ..errors import InputRefused, JobFailed, MrgraphError, with_advice
from ..jobs import Job
from .base import complaint_in
from .client_log import ClientLog
from .yarn import Yarn

DAMAGED_ARCHIVE = re.compile(
    r"Unexpected end of input stream|not a gzip file|stream CRC|crc check|invalid (block|code|dist)", re.I
)


class NotRetried(JobFailed):
    """A task failed in uber mode, where Hadoop makes no second attempt."""


def diagnose(job: Job, log: ClientLog, yarn: Yarn) -> MrgraphError:
    if log.ending and not log.causes:  # In uber mode, the client is not told.
        for line in yarn.history(log.job_id):
            log.read(line)
    cause, causes = log.cause(), " ".join(log.causes)
    packed = [source.name for source in job.sources if source.codec]
    if packed and DAMAGED_ARCHIVE.search(causes):
        which = packed[0] if len(packed) == 1 else f"one of {', '.join(packed[:5])}{' ...' * (len(packed) > 5)}"
        return InputRefused(f"{which}: the compressed file is cut off or damaged ({cause}). Copy it again")
    if "Cannot run program" in causes:
        cause = f"the workers cannot run {yarn.hadoop.options.python}. Name their Python with --python"
    elif log.is_uber and "state FAILED" in log.ending:
        return NotRetried(f"the job {job.name} ({log.job_id}) failed: {cause}")
    elif "subprocess failed" in cause or "Broken pipe" in cause:
        # In local mode the tasks write to the client's log.
        stderr = yarn.task_stderr(log.job_id) or list(log.last_lines)
        if error := complaint_in((line.encode() for line in stderr), job):
            return error
        cause += "".join(f": {line}" for line in dict.fromkeys(stderr) if re.match(r"\w+Error: ", line))[:300]
    return JobFailed(with_advice(f"the job {job.name} {f'({log.job_id}) ' * bool(log.job_id)}failed: {cause}"))
