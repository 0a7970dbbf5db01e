"""What the benchmarks and the tests run on."""
