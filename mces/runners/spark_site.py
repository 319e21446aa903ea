"""Finds the site's Spark, and reads the defaults that its owners gave it."""

import contextlib
import importlib.util
import itertools
import os
import re
import shutil
from pathlib import Path

from mces.errors import JobError
from mces.runners.conf import Options

_PROPERTY = re.compile(r"(?m)^[ \t]*(spark\.[^\s=:]+)[ \t]*[=:]?[ \t]*(.*?)\s*$")


def find_spark_submit(given: list[str] | None) -> list[str]:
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


def site_settings(spark_submit: str, conf: Options) -> dict[str, str]:
    """What spark-submit would use if mces set nothing: spark-defaults.conf, under `--conf`."""
    arguments = list(conf.get("spark_args", ()))
    given = dict(itertools.pairwise(arguments))
    home = os.environ.get("SPARK_HOME") or Path(spark_submit).resolve().parent.parent
    folders = [os.environ.get("SPARK_CONF_DIR"), f"{home}/conf"]
    if spark_submit.startswith("/usr/bin/"):  # the vendors' wrapper sets the folder itself
        folders.append("/etc/spark/conf")
    files = [given.get("--properties-file")]
    files += [f"{folder}/spark-defaults.conf" for folder in folders if folder]
    settings: dict[str, str] = {}
    for file in filter(None, files):
        with contextlib.suppress(OSError):
            text = Path(file).read_text(errors="replace")
            settings = dict(_PROPERTY.findall(re.sub(r"\\\r?\n\s*", "", text)))
            break
    settings |= {name: str(value) for name, value in conf.get("jobconf", {}).items()}
    return settings | ({"spark.master": given["--master"]} if "--master" in given else {})
