"""Developer tools: the benchmark runner and the benchmarks of single parts."""
