"""With `-o` on a cluster: joins the sites that the tasks left there into the result's tables."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mces.io.spool import Spool
from mces.io.streams import CHUNK
from mces.motif import Motif
from mces.output.track import TRACK, track_chunks
from mces.runners import Launcher
from mces.sites.scanning import SITES_HEADER
from mces.sites.shelves import SITE_TABLES, Shelved

if TYPE_CHECKING:
    from mces.io.remote.destination import Destination
    from mces.io.remote.files import Files

Rewrite = Callable[[Iterable[bytes]], Iterable[bytes]]


class Shelf:
    def __init__(self, launcher: Launcher, destination: "Destination") -> None:
        self._launcher, self._destination = launcher, destination
        self.folder = f"{destination.draft}/sites"
        self.blocks: dict[int, Shelved] = {}  # by their first sequence

    @classmethod
    def of(cls, launcher: Launcher) -> "Shelf | None":
        destination = launcher.destination()
        return cls(launcher, destination) if destination else None

    def tables(
        self, motifs: Sequence[Motif], background: Sequence[float], *, with_bed: bool
    ) -> dict[str, Spool]:
        """HDFS joins files in place. Anywhere else, and to sort the track, takes one more job."""
        from mces.io.remote.destination import DraftFile

        files = self._destination.files
        in_order = [self.blocks[first].parts for first in sorted(self.blocks)]
        parts = {
            name: [uri for own in in_order if (uri := own[number])]
            for number, name in enumerate(SITE_TABLES[: 1 + with_bed])
        }
        files.write(header := f"{self.folder}/header", SITES_HEADER)
        parts["sites.tsv"].insert(0, header)
        made, errands = {}, []
        for name, own in parts.items():
            made[name] = f"{self.folder}/{name}"
            if not own:
                files.write(made[name], b"")
            elif len(own) == 1 or files.can_join(self.folder):
                made[name], *others = own
                files.join(made[name], others)
                del own[1:]
            else:
                errands.append(functools.partial(_rewrite, own, iter, made[name]))
        if parts.get("sites.bed"):
            made[TRACK] = f"{self.folder}/{TRACK}"
            sort = functools.partial(track_chunks, motifs=motifs, background=background)
            errands.append(functools.partial(_rewrite, parts["sites.bed"], sort, made[TRACK]))
        self._launcher.run_errands(errands)
        return {name: DraftFile(uri, self._destination) for name, uri in made.items()}


def _rewrite(parts: list[str], change: Rewrite, uri: str, files: "Files", scratch: Path) -> None:
    def chunks() -> Iterator[bytes]:
        for part in parts:
            with files.open(part) as stream:
                yield from iter(functools.partial(stream.read, CHUNK), b"")

    with (scratch / "table").open("wb") as table:
        table.writelines(change(chunks()))
    files.put_whole(scratch / "table", uri)
