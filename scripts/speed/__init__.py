"""The parts of the speed benchmark. It is run by ../benchmark.py."""
