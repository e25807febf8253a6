"""The parts of the benchmark. Each is a function that run.py lists."""
