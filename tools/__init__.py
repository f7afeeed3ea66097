"""Developer tools: the benchmark runner, benchmarks of single parts, and fuzzers."""
