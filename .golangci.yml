version: "2"

run:
  build-tags: [release]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - nolintlint
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      rules:
        pddl:
          list-mode: lax
          files: ["${base-path}/pddl/**", "!$test"]
          allow:
            - github.com/plandem-go/plandem/pddl
            - github.com/plandem-go/plandem/internal/digraph
            - github.com/plandem-go/plandem/internal/fixed
            - github.com/plandem-go/plandem/internal/memory
            - github.com/plandem-go/plandem/internal/text
          deny: &project
            - pkg: github.com/plandem-go/plandem/
              desc: docs/architecture.md says what each folder may import
        grounding:
          list-mode: lax
          files: ["${base-path}/grounding/**", "!$test", "!${base-path}/grounding/internal/reference/**"]
          allow:
            - github.com/plandem-go/plandem/grounding
            - github.com/plandem-go/plandem/pddl
            - github.com/plandem-go/plandem/internal/fixed
            - github.com/plandem-go/plandem/internal/memory
            - github.com/plandem-go/plandem/internal/text
          deny: *project
        statespace:
          list-mode: lax
          files: ["${base-path}/statespace/**", "!$test"]
          allow:
            - github.com/plandem-go/plandem/statespace
            - github.com/plandem-go/plandem/grounding/fdr
            - github.com/plandem-go/plandem/internal/fixed
            - github.com/plandem-go/plandem/internal/memory
            - github.com/plandem-go/plandem/internal/text
          deny: *project
        estimators:
          list-mode: lax
          files: ["${base-path}/estimators/**", "!$test"]
          allow:
            - github.com/plandem-go/plandem/estimators
            - github.com/plandem-go/plandem/pddl
            - github.com/plandem-go/plandem/internal/fixed
            - github.com/plandem-go/plandem/internal/memory
            - github.com/plandem-go/plandem/internal/text
          deny: *project
        search:
          list-mode: lax
          files: ["${base-path}/search/**", "!$test"]
          allow:
            - github.com/plandem-go/plandem/search
            - github.com/plandem-go/plandem/estimators$
            - github.com/plandem-go/plandem/statespace
            - github.com/plandem-go/plandem/internal/
          deny: *project
        planner:
          list-mode: lax
          files: ["${base-path}/planner/**", "!$test"]
          allow:
            - github.com/plandem-go/plandem/planner
            - github.com/plandem-go/plandem/search
            - github.com/plandem-go/plandem/estimators$
            - github.com/plandem-go/plandem/statespace
            - github.com/plandem-go/plandem/grounding
            - github.com/plandem-go/plandem/pddl
            - github.com/plandem-go/plandem/internal/
          deny: *project
        benchmarks:
          list-mode: lax
          files: ["${base-path}/benchmarks/**", "!$test"]
          allow:
            - github.com/plandem-go/plandem/benchmarks
            - github.com/plandem-go/plandem/planner
            - github.com/plandem-go/plandem/estimators$
            - github.com/plandem-go/plandem/pddl
            - github.com/plandem-go/plandem/examples$
            - github.com/plandem-go/plandem/internal/fixed
            - github.com/plandem-go/plandem/internal/heldfile
            - github.com/plandem-go/plandem/internal/memory
            - github.com/plandem-go/plandem/internal/text
          deny: *project
        cmd:
          list-mode: lax
          files: ["${base-path}/cmd/**", "!$test"]
          allow:
            - github.com/plandem-go/plandem/cmd/
            - github.com/plandem-go/plandem/benchmarks/command
            - github.com/plandem-go/plandem/planner
            - github.com/plandem-go/plandem/estimators
            - github.com/plandem-go/plandem/pddl
            - github.com/plandem-go/plandem/internal/fixed
            - github.com/plandem-go/plandem/internal/heldfile
            - github.com/plandem-go/plandem/internal/memory
            - github.com/plandem-go/plandem/internal/text
          deny: *project
        internal:
          list-mode: lax
          files: ["${base-path}/internal/**", "!$test"]
          allow:
            - github.com/plandem-go/plandem/internal/
            - github.com/plandem-go/plandem/estimators$
            - github.com/plandem-go/plandem/statespace
            - github.com/plandem-go/plandem/grounding/fdr
            - github.com/plandem-go/plandem/pddl/ast
          deny: *project
        # All that the rules above let planner reach.
        light-planner:
          list-mode: strict
          files:
            - "${base-path}/planner/**"
            - "${base-path}/search/**"
            - "${base-path}/estimators/*.go"
            - "${base-path}/estimators/internal/**"
            - "${base-path}/statespace/**"
            - "${base-path}/grounding/**"
            - "${base-path}/pddl/**"
            - "${base-path}/internal/**"
            - "!${base-path}/internal/testutil/**"
            - "!${base-path}/planner/internal/satisficing/internal/workertest/**"
            - "!$test"
          allow:
            - $gostd
            - github.com/agnivade/levenshtein
            - github.com/plandem-go/plandem/
            - golang.org/x/sync/
            - golang.org/x/sys/
            - golang.org/x/text/
          deny:
            - pkg: database/
              desc: importing planner must pull in no database, network, plotting or command-line library
            - pkg: flag$
              desc: importing planner must pull in no database, network, plotting or command-line library
            - pkg: image/
              desc: importing planner must pull in no database, network, plotting or command-line library
            - pkg: net/http
              desc: importing planner must pull in no database, network, plotting or command-line library
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
