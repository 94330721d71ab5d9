#!/usr/bin/env bash
# Compares the exported Go API with each released commit's. It fails on any
# incompatible change but those in api-changes-COMMIT.txt. It also shows that the
# programs and the Python names to which tests hold us are really the releases'.
# PYTHON must have what python/tests/requirements.txt lists.
set -euo pipefail
cd "$(dirname "$0")/.."

releases=(e59bd7b 30ad0ec)
module=github.com/plandem-go/plandem
python=${PYTHON:-python3}

fail() {
  echo "FAIL: $*" >&2
  exit 1
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# apidiff exits with 0 whatever it finds, and lists the packages that it leaves out.
apidiff() { "$work/apidiff" -m "$@" "$module" 2> >(grep -v '^Ignoring internal package' >&2); }

check_go_api() {
  local release=$1 changes=scripts/api-changes-$1.txt
  (cd "$work/$release" && apidiff -w "$work/released.api")
  apidiff -incompatible "$work/released.api" | sed "s#$module/##g" | sort >"$work/found"
  : >"$work/allowed"
  if [[ -e $changes ]]; then
    grep -v -e '^#' -e '^$' "$changes" | sort >"$work/allowed"
  fi
  if grep -v '^- [^ ]*: changed from .*internal/.* to ' "$work/allowed"; then
    fail "$changes may allow only a change to a signature that named an internal type"
  fi
  diff "$work/allowed" "$work/found" || fail "the API differs from $release's (>), or $changes is stale (<)"
}

check_go_program() {
  local release=$1 program=internal/testutil/compatibility/testdata/$1
  cp -R "$program" "$work/$release/program"
  (cd "$work/$release" && go run ./program) | diff "$program/output.txt" - ||
    fail "$program does not print its output.txt at $release"
}

check_python_records() {
  local release=$1 records=python/tests/testdata/$1
  (cd "$work/$release" && go build -o "$work/plandem-go" ./cmd/plandem-go)
  local released=(env PYTHONPATH="$work/$release/python" PLANDEM_BINARY="$work/plandem-go" "$python")
  "${released[@]}" python/tests/surface.py | diff "$records/surface.txt" - ||
    fail "$records/surface.txt does not list the names of $release"
  "${released[@]}" "$records/program.py" | diff "$records/output.txt" - ||
    fail "$records/program.py does not print its output.txt at $release"
}

GOBIN=$work go install golang.org/x/exp/cmd/apidiff@v0.0.0-20261211212107-2c960c75c82f
for release in "${releases[@]}"; do
  git cat-file -e "$release^{commit}" 2>/dev/null ||
    fail "the released commit $release is missing, so the API cannot be compared. In a shallow clone, run: git fetch --unshallow"
  mkdir "$work/$release"
  git archive "$release" | tar -x -C "$work/$release"
  check_go_api "$release"
  check_go_program "$release"
  if [[ -d $work/$release/python ]]; then
    check_python_records "$release"
  fi
  echo "The Go API is compatible with $release's."
done
