"""Runs jobs through mrjob's harness for Spark."""

import importlib.util
import logging
import os
import re
import shlex
import shutil
from pathlib import Path

import mrjob
from mrjob.hadoop import fully_qualify_hdfs_path
from mrjob.parse import is_uri
from mrjob.spark.runner import SparkMRJobRunner

from mces.core.options import Execution
from mces.core.progress import tell_fraction
from mces.errors import JobError, OptionError
from mces.runners.client import run_client
from mces.runners.cluster import (
    ONE_TASK_PER_FILE,
    PLAIN_OUTPUT,
    ClusterLauncher,
    CommandMaker,
    Submission,
    explain,
)
from mces.runners.conf import Options
from mces.runners.stores import FolderStore, HdfsStore

log = logging.getLogger("mces")
_INTERPRETERS = ("PYSPARK_PYTHON", "PYSPARK_DRIVER_PYTHON")
_LOOPBACK = "127.0.0.1"


class _Runner(CommandMaker, SparkMRJobRunner):
    def command(self) -> tuple[list[str], dict[str, str]]:
        self.prepare()
        command = list(self._args_for_spark_step(0))
        counters = command.index("--counter-output-dir")  # saving them would take one more job
        del command[counters : counters + 2]
        return command, self._spark_cmdenv(0)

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
        self._spark_submit = _find_spark_submit(self.conf.get("spark_submit_bin"))
        self._master = self.conf.get("spark_master") or f"local[{execution.threads}]"
        self._is_local = self._master.partition("[")[0] == "local"
        default = str(scratch) if self._is_local else fully_qualify_hdfs_path("tmp/mrjob")
        parent = (self.conf.get("spark_tmp_dir") or default).removeprefix("file://")
        if is_uri(parent):
            self.store = HdfsStore(parent, self.hadoop, scratch / "outbox")
        else:
            self.store = FolderStore(Path(parent))

    def _defaults(self, submission: Submission) -> Options:
        files = ONE_TASK_PER_FILE | PLAIN_OUTPUT
        jobconf: Options = {f"spark.hadoop.{name}": value for name, value in files.items()}
        jobconf["spark.app.name"] = f"mces {submission.name}"
        if not self._is_local:
            jobconf |= {
                "spark.executor.cores": 1,
                "spark.executor.memory": f"{512 + submission.heap_mb}m",
                "spark.executor.memoryOverhead": f"{384 + submission.python_mb}m",
            }
            return {"jobconf": jobconf}
        count = re.search(r"\d+|\*", self._master)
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

    def _submit(self, submission: Submission, options: Options) -> None:
        found = {"spark_submit_bin": self._spark_submit, "spark_master": self._master}
        command, environment = _Runner(self.store, **options | found).command()
        self.store.send()
        report = SparkLog(submission.name)
        if status := run_client(command, environment, report.read):
            raise explain(report.title, report.cause or f"exit status {status}")


class SparkLog:
    """Follows what spark-submit prints."""

    def __init__(self, name: str) -> None:
        self._name = self.title = name
        self._python_error = self._java_error = self._last_line = self._progress = ""

    @property
    def cause(self) -> str:
        return self._python_error or self._java_error or self._last_line

    def read(self, line: str) -> None:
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


def _find_spark_submit(given: list[str] | None) -> list[str]:
    if given:
        if not shutil.which(given[0]):
            raise JobError(f"the command {given[0]} (spark_submit_bin) was not found")
        return given
    places = ["spark-submit"]
    if home := os.environ.get("SPARK_HOME"):
        places.insert(0, f"{home}/bin/spark-submit")
    if (package := importlib.util.find_spec("pyspark")) and package.origin:
        places.append(str(Path(package.origin).parent / "bin" / "spark-submit"))
    for program in filter(None, map(shutil.which, places)):
        return [program]
    raise JobError(
        'spark-submit was not found; install the extra with `pip install ".[spark]"` in a clone '
        "of mces, set SPARK_HOME, or give spark_submit_bin in the --conf file"
    )
