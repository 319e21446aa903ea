"""Recognises the files that users give by mistake, and says what to give instead."""

import re

from mces.errors import InputError

_CALL_PEAKS = "call peaks first, with MACS or HOMER, and give the peak file"
_SAVE_AS_TEXT = "save the sheet as CSV or tab-separated text"
_KINDS = {
    rb"BAM\x01|CRAM[\x01-\x04]": f"this is a BAM or CRAM file of reads; {_CALL_PEAKS}",
    rb"@(HD\tVN|SQ\tSN):": f"this is a SAM file of reads; {_CALL_PEAKS}",
    rb"\x26\xfc\x8f\x88": f"this is a bigWig file of coverage; {_CALL_PEAKS}",
    rb"\xeb\xf2\x89\x87": "this is a bigBed file; convert it with bigBedToBed",
    rb"\x43\x27\x41\x1a": "this is a 2bit genome; give it, decompressed and as a file, to --genome",
    rb"\x1a\x41\x27\x43": "this 2bit file is big-endian; convert it with twoBitToFa",
    rb"\xd0\xcf\x11\xe0": f"this is an Excel or Word file; {_SAVE_AS_TEXT}",
    rb"(?s)PK\x03\x04.*(xl/|Content_Types|opendocument)": (
        f"this is an Excel or other office file; {_SAVE_AS_TEXT}"
    ),
    rb"PK\x03\x04": f"this is a zip archive or an Excel file; unzip it, or {_SAVE_AS_TEXT}",
    rb"(?s).{257}ustar(\x00|  \x00)": (
        "this is a tar archive; unpack it, and give one of its files, or the folder of a genome "
        "or of motifs"
    ),
    rb"\x28\xb5\x2f\xfd": "this is compressed with zstd; decompress it with `zstd -d`",
    rb"\{\\rtf|%PDF-": "this is an RTF or PDF document; save it as plain text",
    rb"(?i)\s*<(!doctype|html|\?xml)": (
        "this is a web page or XML, as a failed download leaves; fetch the text file again"
    ),
}
_HEAD = 4096


class ForeignFileError(InputError):
    """The file is of a kind that no reader takes."""


def refuse_foreign(head: bytes, name: str) -> None:
    """`head` is the start of the file, decompressed."""
    for pattern, cause in _KINDS.items():
        if re.match(pattern, head[:_HEAD]):
            raise ForeignFileError(f"{name}: {cause}")
