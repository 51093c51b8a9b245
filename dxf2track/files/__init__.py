"""Reading what people type, and writing outputs whole or not at all."""
