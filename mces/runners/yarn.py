"""Ends a run's applications, which carry its name as a tag."""

import contextlib
import logging
import time

from mces.io.remote.causes import FileSystemError
from mces.io.remote.files import Files

log = logging.getLogger("mces")

_ENDED = ("FINISHED", "FAILED", "KILLED")
_PATIENCE_MS = 30_000  # YARN's own is a quarter of an hour
# A node learns of a kill at its next heartbeat. Until then its tasks may write scratch files.
_LAST_WRITES_SECONDS = 2


def end_applications(files: Files, tag: str) -> None:
    """Also removes the staging folders, which an application that was killed leaves behind."""
    with files.calling():
        conf = files.java("org.apache.hadoop.yarn.conf.YarnConfiguration")(files.conf)
        conf.set("yarn.resourcemanager.connect.max-wait.ms", str(_PATIENCE_MS))
        client = files.java("org.apache.hadoop.yarn.client.api.YarnClient").createYarnClient()
        client.init(conf)
        client.start()
        with contextlib.closing(client):
            tags = files.java("java.util.HashSet")()
            tags.add(tag)
            reports = client.getApplications(None, None, tags)
            names = [report.getApplicationId().toString() for report in reports]
            running = [r for r in reports if r.getYarnApplicationState().toString() not in _ENDED]
            for report in running:
                log.info("  Killing %s", report.getApplicationId().toString())
                client.killApplication(report.getApplicationId())
    time.sleep(_LAST_WRITES_SECONDS if running else 0)
    for name in names:
        remove_staging(files, name.replace("application", "job"))
        files.remove(files.qualified(f".sparkStaging/{name}"))


def remove_staging(files: Files, job: str) -> None:
    staging = files.setting("yarn.app.mapreduce.am.staging-dir", "/tmp/hadoop-yarn/staging")
    files.remove(f"{staging}/{files.user()}/.staging/{job}")


def last_diagnosis(files: Files, job: str, task: str) -> str:
    """Why a task failed. The client does not print that for its last attempt."""
    with contextlib.suppress(FileSystemError), files.calling():
        client = files.java("org.apache.hadoop.mapred.JobClient")(files.conf)
        with contextlib.closing(client):
            if not (running := client.getJob(job)):
                return ""
            first = f"{task.replace('task', 'attempt')}_0"
            attempt = files.java("org.apache.hadoop.mapred.TaskAttemptID").forName(first)
            return " ".join(running.getTaskDiagnostics(attempt)).strip().partition("\n")[0]
    return ""
