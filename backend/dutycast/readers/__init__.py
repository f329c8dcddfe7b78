"""The bytes of a file in, series out.

A format becomes sheets of cells; a layout finds drafts in them; their cells become numbers on periods.
"""

from dutycast.readers.limits import MAX_BYTES
from dutycast.readers.options import Reading, ReadOptions
from dutycast.readers.reader import read_bytes

__all__ = ["MAX_BYTES", "ReadOptions", "Reading", "read_bytes"]
