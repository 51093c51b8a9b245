"""A DXF file as arrays of tags that point into its own bytes: to read in bulk, and to copy with a few changes.

A tag is a group code and a value. A record is the tags from one code 0 to the next. An entity is a record of the
model or of a block, with the VERTEX, ATTRIB and SEQEND records that follow it. Nothing here knows geometry.
"""

from .columns import Columns
from .copying import Copy
from .index import Index
from .splitting import split
from .table import BrokenTags, Tags, Value

__all__ = ["BrokenTags", "Columns", "Copy", "Index", "Tags", "Value", "split"]
