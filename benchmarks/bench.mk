# Benchmark targets; see docs/benchmarks.md. BENCH_FLAGS goes to "plandem-go bench".
RESULTS ?= results

.PHONY: test-reference test-slurm

# Every row of the reference table.
test-reference: bench-reference

test-slurm: build
	scripts/test-slurm.sh bin/plandem-go

# Any suite, as in "make bench-paper".
bench-%: build
	bin/plandem-go bench --suite $* --out "$(RESULTS)/$*" $(BENCH_FLAGS)
