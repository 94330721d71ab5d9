#!/usr/bin/env bash
# Compares the exported Go API with the released commit's. It fails on any
# incompatible change but those in api-changes.txt.
set -euo pipefail
cd "$(dirname "$0")/.."

released=e59bd7b
module=github.com/plandem-go/plandem
program=internal/testutil/compatibility/testdata/released

fail() {
  echo "FAIL: $*" >&2
  exit 1
}

git cat-file -e "$released^{commit}" 2>/dev/null ||
  fail "the released commit $released is missing, so the API cannot be compared. In a shallow clone, run: git fetch --unshallow"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
GOBIN=$work go install golang.org/x/exp/cmd/apidiff@v0.0.0-20261211212107-2c960c75c82f
mkdir "$work/released"
git archive "$released" | tar -x -C "$work/released"

# apidiff exits with 0 whatever it finds, and lists the packages that it leaves out.
apidiff() { "$work/apidiff" -m "$@" "$module" 2> >(grep -v '^Ignoring internal package' >&2); }
(cd "$work/released" && apidiff -w "$work/released.api")
apidiff -incompatible "$work/released.api" | sed "s#$module/##g" | sort >"$work/found"
grep -v -e '^#' -e '^$' scripts/api-changes.txt | sort >"$work/allowed"

if grep -v '^- [^ ]*: changed from .*internal/.* to ' "$work/allowed"; then
  fail "scripts/api-changes.txt may allow only a change to a signature that named an internal type"
fi
diff "$work/allowed" "$work/found" || fail "the API differs from $released's (>), or scripts/api-changes.txt is stale (<)"

cp -R "$program" "$work/released/program"
(cd "$work/released" && go run ./program) | diff "$program/output.txt" - ||
  fail "$program does not print its output.txt at $released"
echo "The API is compatible with $released's."
