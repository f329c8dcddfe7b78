"""What the benchmarks and the tests share. It needs only the packages that the product does."""
