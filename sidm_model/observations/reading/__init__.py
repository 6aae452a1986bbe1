"""From the bytes of a file to named columns with units: see `tables.read_table`."""
