"""Reads the mrjob settings of `--conf`, and lays them over the defaults."""

from typing import Any

import yaml
from mrjob.conf import combine_opts, load_opts_from_mrjob_confs
from mrjob.options import _combiners

from mces.errors import OptionError
from mces.io.remote.gateway import Hadoop

Options = dict[str, Any]


def read_conf(path: str | None, runner: Any) -> Options:
    """The options that the file, and those it includes, give to a class of runner."""
    if path is None:
        return {}
    try:
        layers = [layer for _, layer in load_opts_from_mrjob_confs(runner.alias, [path]) if layer]
        if not layers:
            raise ValueError(f"it has no settings under `runners: {runner.alias}:`")
        for name in sorted({name for layer in layers for name in layer} - runner.OPT_NAMES):
            raise ValueError(f"mrjob's {runner.alias} runner has no option {name!r}")
        options = overlay(runner, *layers)
    except OSError as error:
        raise OptionError(f"--conf {error.filename or path}: {error.strerror}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise OptionError(f"--conf {path}: {' '.join(str(error).split())}") from None
    except (AttributeError, TypeError) as error:
        raise OptionError(f"--conf {path}: it is not laid out as mrjob.conf is ({error})") from None
    if "cmdenv" in options:  # YAML reads 1 as a number
        options["cmdenv"] = {name: str(value) for name, value in options["cmdenv"].items()}
    return options


def hadoop_of(options: Options) -> Hadoop:
    """With those of the jobs' settings that the driver's and the tasks' own calls need too."""
    given = ((n.removeprefix("spark.hadoop."), v) for n, v in options.get("jobconf", {}).items())
    own = ("fs.", "dfs.", "hadoop.security.", "yarn.resourcemanager.", "mapreduce.framework.")
    settings = sorted((name, str(value)) for name, value in given if name.startswith(own))
    return Hadoop.find(options.get("hadoop_bin"), tuple(settings))


def extended(setting: str, items: list[str]) -> str:
    """
    >>> extended("a,b", ["b", "c"]), extended("", ["a"])
    ('a,b,c', 'a')
    """
    return ",".join(dict.fromkeys(filter(None, [*str(setting).split(","), *items])))


def overlay(runner: Any, *layers: Options) -> Options:
    """Later layers win. Lists and mappings are joined, as mrjob joins them."""
    return dict(combine_opts(_combiners(runner.OPT_NAMES), *layers))
