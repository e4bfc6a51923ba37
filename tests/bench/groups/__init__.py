"""One module for each group of benchmarks. Each has `rows(bench: Bench) -> Iterator[Row]`."""
