"""Follows what `hadoop jar` prints, by its messages alone: clusters differ in what leads them."""

import logging
import re

from mces.core.progress import tell_fraction
from mces.io.remote.causes import decisive_cause

log = logging.getLogger("mces")


class HadoopLog:
    def __init__(self, name: str) -> None:
        self._name = name
        self.job_id = self.application = self.failed_task = ""
        self.complaint = ""  # why the job was refused, or ended
        self.diagnosis = ""  # of the last attempt that failed
        self.decisive = ""  # such as a full quota, from which other errors follow
        self.succeeded = self.ended = False
        self.shuffled_bytes: int | None = None
        self._after_failure = self._waiting = False

    @property
    def title(self) -> str:
        return f"{self._name} ({self.application})" if self.application else self._name

    def read(self, line: str) -> None:
        if self._after_failure and line:
            self.diagnosis, self._after_failure = line.strip(), False
        self.decisive = self.decisive or decisive_cause(line)
        if not self.job_id and (match := re.search(r"job_\d+_\d+", line)):
            self.job_id = match[0]
        if match := re.search(r"Submitted application (application_\w+)", line):
            self.application = match[1]
            self._show(self.application)
        elif match := re.search(r"The url to track the job: (\S+)", line):
            self._show(match[1])
        elif match := re.search(r"map (\d+)% reduce (\d+)%", line):
            phase, done = ("reduce", match[2]) if int(match[2]) else ("map", match[1])
            label = f"  {self._name}:"
            tell_fraction(f"{label} {phase}", int(done) / 100, line=f"{label} {match[0]}")
        elif match := re.search(r"Task Id : (\w+), Status : FAILED", line):
            self._show(f"{match[1]} failed")
            self._after_failure = True
        elif re.search(r"Job job_\w+ completed successfully", line):
            self.succeeded = self.ended = True
        elif match := re.search(r"Job job_\w+ failed with state (\w+) due to: ?(.*)", line):
            self.ended = True
            self.complaint = f"its state is {match[1]}: {match[2]}".rstrip(": ")
            if task := re.search(r"Task failed (task_\w+)", line):
                self.failed_task = task[1]
        elif match := re.search(r"Map output bytes=(\d+)", line):
            self.shuffled_bytes = int(match[1])
        elif not self._waiting and (match := re.search(r"Retrying connect to server: \S+", line)):
            self._waiting = True
            self._show(match[0].rstrip("."))
        elif not self.complaint and not self._is_about_a_task(line):
            error = re.search(r"\bERROR\b \S+ (.*)|^(Exception in .*|Error: .*|JAR does .*)", line)
            self.complaint = (error[1] or error[2]) if error else ""

    def _is_about_a_task(self, line: str) -> bool:
        return bool(self.diagnosis) and line.strip() in self.diagnosis

    def _show(self, message: str) -> None:
        log.info("  %s: %s", self._name, message)
