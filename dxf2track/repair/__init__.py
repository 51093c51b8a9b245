"""`validate --fix`: a copy of the drawing with the safe repairs made."""
