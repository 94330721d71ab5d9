#!/bin/sh
# Records cmd/plandem-go/default.pgo, the profile that guides the compiler, from
# a few seconds each of blind search, informed search and grounding.
# Usage: PLANDEM_BENCHMARKS=DIR scripts/update-profile.sh
set -eu
: "${PLANDEM_BENCHMARKS:?set it to the folder of public tasks}"
tasks=$(cd "$PLANDEM_BENCHMARKS" && pwd)
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
CGO_ENABLED=0 go build -tags urfave_cli_no_docs -trimpath -pgo=off -o "$scratch/plandem-go" ./cmd/plandem-go

runs=0
record() {
  folder=$tasks/$1 problem=$2 runs=$((runs + 1))
  shift 2
  # A run may end at its limit, with or without a plan.
  "$scratch/plandem-go" --threads 1 --time-limit 2s --cpuprofile "$scratch/$runs.prof" "$@" \
    "$folder/domain.pddl" "$folder/$problem" >/dev/null 2>&1 || [ -s "$scratch/$runs.prof" ]
}

record paper/barman/Barman_1 problem_6.pddl --alg beauty --estimator pddl
record paper/settlers-opt18-adl p03.pddl --alg beauty
record paper/transport-opt11-strips p05.pddl --alg eiucs
record paper/elevators-opt08-strips p03.pddl --alg abeauty --iters 2
record paper/woodworking-opt11-strips p01.pddl --alg lazy --estimator hash
record paper/elevators-opt08-strips p02.pddl --alg lazysp --estimator hash
record ipc/depot p07.pddl
record ipc/termes-opt18-strips p05.pddl
record ipc/termes-opt18-strips p09.pddl
record ipc/rovers p11.pddl --heuristic lmcut
record ipc/elevators-opt11-strips p07.pddl --heuristic lmcut
record ipc/agricola-opt18-strips p07.pddl --ground-only
# Naming the binary keeps the scratch folder's path out of the profile.
(cd "$scratch" && go tool pprof -proto plandem-go ./*.prof) >cmd/plandem-go/default.pgo
