"""What to do about the failures that Hadoop and Spark report in their own words."""

import re

from mces.errors import JobError

_QUOTA = r"The (?:DiskSpace|NameSpace) quota .* is exceeded.*|Quota by storage type .*"
_PERMISSION = r"Permission denied.*|\w*AccessDenied\w*.*"
_VIRTUAL = r"is running \S+ beyond the 'VIRTUAL' memory limit.*|beyond virtual memory limits.*"
_PHYSICAL = r"is running \S+ beyond the 'PHYSICAL' memory limit.*|beyond physical memory limits.*"
_MORE_MEMORY = (
    "try a smaller --block-size, or raise mapreduce.map.memory.mb and mapreduce.reduce.memory.mb "
    "(on Spark, spark.executor.memoryOverhead) in the --conf file"
)
_ELSEWHERE = "name another folder with -o, or for scratch with hadoop_tmp_dir or spark_tmp_dir"
_ADVICE = {
    _QUOTA: (
        "the quota is full (`hadoop fs -count -q -h FOLDER` shows it). Remove files, ask for more, "
        f"or {_ELSEWHERE}"
    ),
    _PERMISSION: f"ask the owner for access, or {_ELSEWHERE}",
    _VIRTUAL: f"YARN killed a container for its virtual memory; {_MORE_MEMORY}",
    _PHYSICAL: f"YARN killed a container for its memory; {_MORE_MEMORY}",
    r"MemoryError|heap space|exceeding .*memory limits|exit (?:status|code):? 137": (
        f"a task ran out of memory; {_MORE_MEMORY}"
    ),
    r"Connection refused|ConnectException|NoRouteToHost|UnknownHost|ConnectTimeout": (
        "check that the cluster is up, and that HADOOP_CONF_DIR has its settings"
    ),
    r"in safe mode": "HDFS is starting or being serviced; try again later",
    r"No FileSystem for scheme|Class \S+FileSystem not found": (
        "this Hadoop lacks the connector for that kind of URI"
    ),
    r"Kerberos|GSSException|cannot authenticate": "get a ticket with `kinit`",
}
_DECISIVE = re.compile(f"{_QUOTA}|Permission denied: user=.*|{_VIRTUAL}|{_PHYSICAL}")


class FileSystemError(JobError):
    """Hadoop's own words, without advice."""

    @property
    def is_lasting(self) -> bool:
        """Whether another attempt would fail too."""
        return bool(re.search(f"{_QUOTA}|{_PERMISSION}", str(self)))


def decisive_cause(line: str) -> str:
    """The part of a log's line that explains a failure better than any that follow from it."""
    found = _DECISIVE.search(line)
    if not found:
        return ""
    cause = found[0].removesuffix(" Killing container.").rstrip(". ")
    return f"a container {cause}" if cause.startswith("is ") else cause


def with_advice(cause: object) -> str:
    text = str(cause)
    advice = (advice for sign, advice in _ADVICE.items() if re.search(sign, text, re.IGNORECASE))
    return next((f"{text.rstrip('.')}; {first}" for first in advice), text)
