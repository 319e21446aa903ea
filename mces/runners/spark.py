"""Runs jobs through mrjob's harness for Spark."""

import contextlib
import logging
import os
import re
import shlex
from pathlib import Path

import mrjob
from mrjob.parse import is_uri
from mrjob.spark.runner import SparkMRJobRunner

from mces.core.options import Execution
from mces.core.progress import tell_fraction
from mces.errors import JobError, OptionError
from mces.io.remote.causes import decisive_cause
from mces.io.remote.gateway import SMALL_JVM
from mces.io.uris import is_remote, local_path
from mces.runners.client import run_client
from mces.runners.cluster import ClusterLauncher
from mces.runners.conf import Options, extended
from mces.runners.spark_site import find_spark_submit, site_settings
from mces.runners.stores import FolderStore, Store
from mces.runners.submission import (
    ONE_TASK_PER_FILE,
    PLAIN_OUTPUT,
    CommandMaker,
    Submission,
    explain,
)
from mces.runners.yarn import end_applications

log = logging.getLogger("mces")
_INTERPRETERS = ("PYSPARK_PYTHON", "PYSPARK_DRIVER_PYTHON")
_LOOPBACK = "127.0.0.1"
_TAGS, _TOKENS = "spark.yarn.tags", "spark.kerberos.access.hadoopFileSystems"
MOST_EXECUTORS = 500


class _Runner(CommandMaker, SparkMRJobRunner):
    def command(self) -> tuple[list[str], dict[str, str]]:
        self.prepare()
        command = list(self._args_for_spark_step(0))
        counters = command.index("--counter-output-dir")  # saving them would take one more job
        del command[counters : counters + 2]
        environment = self._spark_cmdenv(0)
        # A site's own choice of Python would go before the variables.
        tasks = environment["PYSPARK_PYTHON"]
        driver = environment.get("PYSPARK_DRIVER_PYTHON", tasks)
        at = command.index("--conf")
        command[at:at] = ["--conf", f"spark.pyspark.python={tasks}"]
        command[at:at] = ["--conf", f"spark.pyspark.driver.python={driver}"]
        return command, environment

    def _spark_cmdenv(self, step_num: int) -> dict[str, str]:
        """mrjob quotes the interpreters for a shell, but Spark takes each as one path."""
        return {
            name: " ".join(shlex.split(value)) if name in _INTERPRETERS else value
            for name, value in super()._spark_cmdenv(step_num).items()
        }

    def _pick_spark_tmp_dir(self) -> str:
        return str(self._get_local_tmp_dir())

    def _spark_harness_path(self) -> str:
        # mrjob imports it to find it, which fails where only spark-submit has pyspark.
        return str(Path(mrjob.__file__).parent / "spark" / "harness.py")


class SparkLauncher(ClusterLauncher):
    RUNNER = _Runner

    def __init__(self, execution: Execution, scratch: Path) -> None:
        super().__init__(execution, scratch)
        if self.conf.get("spark_deploy_mode") == "cluster":
            raise OptionError(
                f"--conf {execution.conf}: spark_deploy_mode must be client, so that mces can "
                "follow its jobs and end them"
            )
        self._spark_submit = find_spark_submit(self.conf.get("spark_submit_bin"))
        self._site = site_settings(self._spark_submit[0], self.conf)
        master = self.conf.get("spark_master") or self._site.get("spark.master")
        self.master = master or os.environ.get("MASTER") or f"local[{execution.threads}]"
        self._is_local = self.master.partition("[")[0] == "local"

    def _open_store(self) -> Store:
        given = self.conf.get("spark_tmp_dir")
        on_yarn = self.master == "yarn"
        if is_remote(given) or on_yarn or not (given or self._is_local):
            is_path = given and not is_uri(given)
            parent = f"file://{Path(given or '').absolute()}" if is_path else given
            return self._hadoop_store(parent, on_yarn=on_yarn)
        return FolderStore(Path(local_path(given)) if given else self.scratch)

    def _defaults(self, submission: Submission) -> Options:
        files = ONE_TASK_PER_FILE | PLAIN_OUTPUT
        jobconf: Options = {f"spark.hadoop.{name}": value for name, value in files.items()}
        jobconf["spark.app.name"] = f"mces {submission.name}"
        if not self._is_local:
            return {"jobconf": jobconf | self._executors(submission)}
        count = re.search(r"\d+|\*", self.master)
        tasks = 1 if not count else (os.cpu_count() or 1) if count[0] == "*" else int(count[0])
        jobconf |= {
            "spark.driver.memory": f"{512 + tasks * submission.heap_mb}m",
            "spark.driver.host": _LOOPBACK,
            "spark.driver.bindAddress": _LOOPBACK,
            "spark.ui.enabled": "false",
            "spark.local.dir": str(self.scratch),
        }
        environment = {"SPARK_LOCAL_IP": _LOOPBACK, "TMPDIR": str(self.scratch)}
        return {"jobconf": jobconf, "cmdenv": environment}

    def _executors(self, submission: Submission) -> Options:
        jobconf: Options = {
            "spark.executor.cores": 1,
            "spark.executor.memory": f"{512 + submission.heap_mb}m",
            "spark.executor.memoryOverhead": f"{384 + submission.python_mb}m",
        }
        for name in ("spark.executor.extraJavaOptions", "spark.yarn.am.extraJavaOptions"):
            jobconf[name] = f"{SMALL_JVM} {self._site.get(name, '')}".strip()
        if self._site.get("spark.dynamicAllocation.enabled", "").lower() != "true":
            jobconf["spark.executor.instances"] = min(submission.tasks, MOST_EXECUTORS)
            # A busy cluster may never grant them all.
            jobconf["spark.scheduler.maxRegisteredResourcesWaitingTime"] = "10s"
        return jobconf

    def _submit(self, submission: Submission, options: Options) -> None:
        ours = {_TAGS: [self.store.name], _TOKENS: self._token_places()}
        for name, value in ours.items() if self.master == "yarn" else ():
            options["jobconf"][name] = extended(self._site.get(name, ""), value)
        found = {"spark_submit_bin": self._spark_submit, "spark_master": self.master}
        command, environment = _Runner(self.store, **options | found).command()
        self.store.send()
        report, status = SparkLog(submission.name), 1
        try:
            with self._waiting():
                status = run_client(command, environment, report.read)
        finally:
            if status and self.master == "yarn":
                with contextlib.suppress(JobError):  # Spark ends it too, if it gets the time
                    end_applications(self.files, self.store.name)
        if status:
            raise explain(report.title, report.cause or f"exit status {status}")


class SparkLog:
    """Follows what spark-submit prints."""

    def __init__(self, name: str) -> None:
        self._name = self.title = name
        self._decisive = ""
        self._python_error = self._java_error = self._last_line = self._progress = ""

    @property
    def cause(self) -> str:
        return self._decisive or self._python_error or self._java_error or self._last_line

    def read(self, line: str) -> None:
        self._decisive = self._decisive or decisive_cause(line)
        application = re.search(r"\b(application_\d+_\d+|app-\d+-\d+|local-\d{13})\b", line)
        if application and self.title == self._name:
            self.title = f"{self._name} ({application[1]})"
            log.info("  %s: %s", self._name, application[1])
        if match := re.search(r"Finished task \S+ in stage (\d+)\..*\((\d+)/(\d+)\)$", line):
            stage, done, tasks = map(int, match.groups())
            label = f"  {self._name}: {'reduce' if stage else 'map'}"
            progress = f"{label} {100 * done // tasks}%"
            if progress != self._progress:
                tell_fraction(label, done / tasks, line=progress)
            self._progress = progress
        elif re.match(r"(?!py4j|java\.|org\.|scala\.)[\w.]*(Error|Exception)\b(:|$)", line):
            self._python_error = line
        elif match := re.search(r"(?:most recent failure|Exception in thread \S+):? (.*)", line):
            self._java_error = match[1]
        elif line and not re.match(r"\s|.{0,30}\b(INFO|WARN)\b", line):
            self._last_line = line
