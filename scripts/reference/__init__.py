"""NetRate as one would write it in Python: the programs that the benchmark compares `netrate` with."""
