"""Runs jobs through Hadoop streaming."""

import contextlib
import logging
import os
import re
from pathlib import Path
from typing import Any

from mrjob.hadoop import HadoopJobRunner

from mces.errors import JobError
from mces.io.remote.causes import decisive_cause
from mces.io.remote.gateway import SMALL_JVM
from mces.runners.client import run_client
from mces.runners.cluster import ClusterLauncher
from mces.runners.conf import Options, extended
from mces.runners.hadoop_log import HadoopLog
from mces.runners.stores import Store
from mces.runners.submission import (
    ONE_TASK_PER_FILE,
    CommandMaker,
    Submission,
    explain,
)
from mces.runners.yarn import end_applications, last_diagnosis, remove_staging

log = logging.getLogger("mces")
JVM_OVERHEAD_MB = 200
_TAGS, _TOKENS = "mapreduce.job.tags", "mapreduce.job.hdfs-servers"
_MASTER = "yarn.app.mapreduce.am.command-opts"
_TASK_SCRIPT = Path(__file__).with_name("task.sh")
# Under a Hadoop home, in Apache's layout and in those of the vendors' packages.
_JAR_FOLDERS = ("share/hadoop/tools/lib", ".", "../hadoop-mapreduce", "../lib/hadoop-mapreduce")


class _Runner(CommandMaker, HadoopJobRunner):
    def command(self, folder: str) -> list[str]:
        self._working_dir_mgr.add("file", str(_TASK_SCRIPT), name="mces-task.sh")
        self._wrapper = ["/bin/sh", "mces-task.sh", folder, self._opts["hadoop_bin"][0]]
        self.prepare()
        return list(self._args_for_step(0))

    def get_hadoop_version(self) -> str:
        return "3"  # asking takes a JVM, and mrjob only tells 1 from the rest

    def _script_args_for_step(self, *arguments: Any, **keywords: Any) -> list[str]:
        return [*self._wrapper, *super()._script_args_for_step(*arguments, **keywords)]


class HadoopLauncher(ClusterLauncher):
    RUNNER = _Runner

    def _open_store(self) -> Store:
        given = self.conf.get("hadoop_streaming_jar")
        self._jar = _streaming_jar(given, self.files.hadoop.command[0])
        self._on_yarn = self.files.setting("mapreduce.framework.name") == "yarn"
        return self._hadoop_store(self.conf.get("hadoop_tmp_dir"), on_yarn=self._on_yarn)

    def _defaults(self, submission: Submission) -> Options:
        needed = submission.python_mb + submission.heap_mb + JVM_OVERHEAD_MB
        jobconf: Options = ONE_TASK_PER_FILE | {
            "mapreduce.job.name": f"mces {submission.name}",
            "mapreduce.task.io.sort.mb": 64,
        }
        for kind in ("map", "reduce"):
            jobconf[f"mapreduce.{kind}.memory.mb"] = -(-needed // 512) * 512
            # Left alone, the JVM would claim four fifths of the container.
            jobconf[f"mapreduce.{kind}.java.opts"] = f"-Xmx{submission.heap_mb}m {SMALL_JVM}"
            jobconf[f"mapreduce.{kind}.env.MALLOC_ARENA_MAX"] = 2
        jobconf[_MASTER] = f"{SMALL_JVM} {self.files.setting(_MASTER)}".strip()
        return {"jobconf": jobconf}

    def _submit(self, submission: Submission, options: Options) -> None:
        ours = {_TAGS: [self.store.name], _TOKENS: self._token_places()}
        for name, value in ours.items():
            theirs = options["jobconf"].get(name) or self.files.setting(name)
            options["jobconf"][name] = extended(theirs, value)
        found = {"hadoop_bin": list(self.files.hadoop.command), "hadoop_streaming_jar": self._jar}
        command = _Runner(self.store, **options | found).command(submission.folder)
        self.store.send()
        report = HadoopLog(submission.name)
        try:
            with self._waiting():
                status = run_client(command, {"HADOOP_ROOT_LOGGER": "INFO,console"}, report.read)
        finally:
            if not report.succeeded and report.job_id and self._on_yarn:
                self._clear_up(report)
        if status:
            raise explain(report.title, self._cause(submission, report) or f"exit status {status}")
        if report.shuffled_bytes is not None:
            self.shuffled_bytes[submission.name] = report.shuffled_bytes

    def _clear_up(self, report: HadoopLog) -> None:
        """Also when the client has only named the job: it may have been submitted since."""
        if report.ended:
            return  # its master is writing its history, and will remove the staging folder
        try:
            end_applications(self.files, self.store.name)
            remove_staging(self.files, report.job_id)
        except JobError as error:
            if report.application:
                log.warning("mces: warning: %s may still run: %s", report.application, error)

    def _cause(self, submission: Submission, report: HadoopLog) -> str:
        if not report.failed_task:
            return report.decisive or report.complaint
        attempts = re.sub("^task", "failed-attempt", report.failed_task)
        note = ""
        with contextlib.suppress(JobError):  # a task that YARN killed has left no word
            notes = self.store.lines(submission.folder.rpartition("/")[2], attempts)
            note = b"".join(notes).decode(errors="replace").strip().rpartition("\n")[2]
        diagnosis = report.diagnosis
        if not diagnosis:
            diagnosis = last_diagnosis(self.files, report.job_id, report.failed_task)
        if decisive := report.decisive or decisive_cause(diagnosis):
            return f"{report.failed_task} kept failing: {decisive}"
        return f"{report.failed_task} kept failing {note or f'with: {diagnosis}'}"


def _streaming_jar(given: str | None, hadoop: str) -> str:
    if given:
        if not Path(given).is_file():
            raise JobError(f"the streaming jar {given} (hadoop_streaming_jar) was not found")
        return given
    homes = [os.environ.get(name) for name in ("HADOOP_MAPRED_HOME", "HADOOP_HOME")]
    places = [*map(Path, filter(None, homes)), Path(hadoop).resolve().parent.parent]
    for folder in (place / folder for place in places for folder in _JAR_FOLDERS):
        jars = [jar for jar in folder.glob("hadoop-streaming*.jar") if "sources" not in jar.name]
        if jars:
            return str(min(jars, key=lambda jar: len(jar.name)))
    raise JobError(
        f"Hadoop's streaming jar was not found under {' or '.join(sorted(set(map(str, places))))}; "
        "give its path as hadoop_streaming_jar in the --conf file"
    )
