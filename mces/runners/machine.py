"""Runs jobs on this machine, through mrjob's inline and local runners."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any

from mrjob.inline import InlineMRJobRunner
from mrjob.local import LocalMRJobRunner

from mces.core.progress import fraction_noted, showing_progress
from mces.errors import JobError
from mces.jobs.base import Job, PackedProtocol
from mces.runners.launcher import TASK_ENVIRONMENT, Launcher

LARGEST_INLINE = 40_000_000  # z′ of Algorithm 4
TASKS_PER_WORKER = 4  # for lines, whose costs are unknown
# The inline runner swaps the working directory and the standard streams.
_inline_lock = threading.Lock()


class _OneTaskPerFile:
    """Leaves the dealing of work to the launcher, and starts no more reducers than can run."""

    _opts: dict[str, Any]

    def _pick_mapper_split_size(self, input_paths: list[str], step_num: int) -> float:
        return float("inf")

    def _num_reducers(self, step_num: int) -> float:
        return float(self._opts["num_cores"]) / 2  # mrjob doubles it


class _InlineRunner(_OneTaskPerFile, InlineMRJobRunner):
    def run(self) -> None:
        with _inline_lock:
            super().run()


class _LocalRunner(_OneTaskPerFile, LocalMRJobRunner):
    """Watches its tasks from threads.

    mrjob forks a pool for that, which hangs when a worker is killed and leaves tasks running
    after an interrupt.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._lock = threading.Lock()
        self._tasks: list[subprocess.Popen[bytes]] = []
        self._stopped = False

    def _run_multiple(self, funcs: Iterable[Callable[[], None]], num_processes: Any = None) -> None:
        with ThreadPoolExecutor(self._opts["num_cores"]) as pool:
            try:
                done, _ = wait([pool.submit(func) for func in funcs], return_when=FIRST_EXCEPTION)
                for future in done:
                    future.result()
            except BaseException:
                with self._lock:
                    self._stopped = True
                    for task in self._tasks:
                        task.kill()
                raise

    def _invoke_task_func(self, task_type: str, step_num: int, task_num: int) -> Any:
        command = self._substep_args(step_num, task_type)

        def invoke(
            stdin: IO[bytes], stdout: IO[bytes], stderr: IO[bytes], cwd: str, env: dict[str, str]
        ) -> None:
            with self._lock:
                if self._stopped:
                    return
                task = subprocess.Popen(
                    command, stdin=stdin, stdout=stdout, stderr=stderr, cwd=cwd, env=env
                )
                self._tasks.append(task)
            if task.wait():
                raise JobError(f"a {task_type} {_why_failed(task.returncode, Path(stderr.name))}")

        return invoke


def _why_failed(status: int, log: Path) -> str:
    if status == -signal.SIGKILL:
        return (
            "was killed, most likely for lack of memory; try fewer --threads or less --block-size"
        )
    if status < 0:
        return f"was ended by a signal: {signal.strsignal(-status)}"
    lines = log.read_text(errors="replace").splitlines()
    causes = [line for line in lines if line.strip() and not line.startswith("reporter:")]
    if not shutil.disk_usage(log.parent).free:
        return f"failed: no space is left in {tempfile.gettempdir()}; set TMPDIR to a larger disk"
    return f"failed: {causes[-1] if causes else f'exit status {status}'}"


class MachineLauncher(Launcher):
    @property
    def runner(self) -> str:
        if self.execution.runner != "auto":
            return self.execution.runner
        return "inline" if self.bases <= LARGEST_INLINE else "local"

    def run(self, job: type[Job], settings: Any) -> Iterator[tuple[int, Any]]:
        hands = self._deal_blocks(self._workers(self.runner))
        return self._run(job, settings, self.runner, hands, shows_progress=True)

    def run_on_lines(
        self, job: type[Job], settings: Any, lines: Sequence[bytes]
    ) -> Iterator[tuple[int, Any]]:
        runner = "local" if self.execution.runner == "local" else "inline"
        tasks = min(len(lines), TASKS_PER_WORKER * self._workers(runner))
        hands = [lines[first::tasks] for first in range(tasks)]
        return self._run(job, settings, runner, hands) if hands else iter(())

    def _workers(self, runner: str) -> int:
        return 1 if runner == "inline" else self.execution.threads

    def _run(
        self,
        job: type[Job],
        settings: Any,
        name: str,
        hands: Sequence[Sequence[bytes]],
        *,
        shows_progress: bool = False,
    ) -> Iterator[tuple[int, Any]]:
        """Each hand of lines is one map task."""
        settings_file = self.write_settings(settings)
        folder = settings_file.parent
        inline, workers = name == "inline", self._workers(name)
        inputs = [folder / f"lines-{number}" for number in range(len(hands))]
        for file, hand in zip(inputs, hands, strict=True):
            file.write_bytes(b"".join(line + b"\n" for line in hand))
        arguments = ["--no-conf", "--runner", name, "--settings", str(settings_file)]
        arguments += ["--progress", str(folder / "progress")]
        options = job([*arguments, *map(str, inputs)])._runner_kwargs()
        options |= {"local_tmp_dir": str(folder), "output_dir": str(folder / "output")}
        options |= {"num_cores": workers, "check_input_paths": False}
        if inline:
            runner = _InlineRunner(**options)
        else:
            # The jobs' scripts must not shadow modules, and tasks must find this very mces.
            path = os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path if entry)
            options |= {"python_bin": [sys.executable, "-P"], "bootstrap_mrjob": False}
            runner = _LocalRunner(**options | {"cmdenv": TASK_ENVIRONMENT | {"PYTHONPATH": path}})
        fraction = fraction_noted(folder / "progress", sum(map(len, hands)))
        with (
            showing_progress(f"  {job.__name__}: map", fraction)
            if shows_progress
            else nullcontext()
        ):
            runner.run()
        shuffled = sum(path.stat().st_size for path in folder.glob("*/step/*/reducer/sorted-input"))
        self.shuffled_bytes[job.__name__] = shuffled
        for part in sorted((folder / "output").iterdir()):
            with part.open("rb") as lines:
                yield from map(PackedProtocol().read, lines)
            part.unlink()
        shutil.rmtree(folder)

    def _deal_blocks(self, workers: int) -> list[list[bytes]]:
        """One list of blocks for each worker: a task costs a third of a second to start."""
        blocks = sorted(self.block_folder.iterdir(), key=lambda path: -path.stat().st_size)
        hands: list[list[Path]] = [[] for _ in blocks[:workers]]
        loads = [0] * len(hands)
        for block in blocks:
            lightest = loads.index(min(loads))
            hands[lightest].append(block)
            loads[lightest] += block.stat().st_size
        return [[b"@" + os.fsencode(block).hex().encode() for block in hand] for hand in hands]
