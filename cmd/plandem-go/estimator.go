package main

import (
	"context"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/cache"
	"github.com/plandem-go/plandem/estimators/remote"
	"github.com/plandem-go/plandem/estimators/table"
	"github.com/plandem-go/plandem/internal/text/commandline"
	"github.com/plandem-go/plandem/internal/text/textfile"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

const mostConcurrency = 1 << 16

// costSource is what the estimator flags ask for. With no hash, table, command
// or url, the PDDL's costs are exact.
type costSource struct {
	hash                *estimators.Hash
	table, command, url string
	tableOptions        table.Options
	remote              remote.Options
	cache               string
	cacheTTL            time.Duration
}

func readCostSource(f *flagReader, algorithm planner.Algorithm) costSource {
	spec := f.given.String("estimator")
	if !f.has("estimator") {
		spec = "pddl"
		if f.has("seed") || slices.Contains([]planner.Algorithm{planner.EIUCS, planner.Beauty, planner.ABeauty}, algorithm) {
			spec = "hash"
		}
	}
	source := costSource{cache: f.path("cache"), cacheTTL: f.duration("cache-ttl")}
	kind, rest, _ := strings.Cut(spec, ":")
	switch kind = strings.ToLower(kind); {
	case strings.EqualFold(spec, "pddl"):
	case strings.EqualFold(spec, "hash"), strings.EqualFold(spec, "hash-intervals"):
		source.hash = &estimators.Hash{
			Seed:        f.integer("seed"),
			FirstFactor: int64(f.count("first-factor", math.MaxInt32)),
			Scope:       estimators.Scope(f.choice("scope")),
			Intervals:   kind == "hash-intervals",
		}
	case kind == "table" && rest != "":
		source.table = textfile.ExpandHome(rest)
	case kind == "exec" && strings.TrimSpace(rest) != "":
		source.command = rest
	case (kind == "http" || kind == "https") && rest != "":
		source.url = spec
	default:
		hint := suggest(kind, choices("estimator"))
		if exists(spec) {
			hint = "; did you mean table:" + spec + " or exec:" + spec + "?"
		}
		f.fail("--estimator needs pddl, hash, hash-intervals, table:FILE, exec:COMMAND or an http(s) URL, not %q%s", spec, hint)
	}
	source.tableOptions = table.Options{
		Cost:  f.text("table-cost", "the name of a column"),
		For:   f.text("table-for", "an action such as '(drive * ?from ?to)', or a function such as '(travel ?a ?b)'"),
		Ways:  f.choice("table-ways"),
		Zero:  f.choice("table-zero"),
		Unit:  f.choice("table-unit"),
		Sheet: f.text("table-sheet", "the name of a sheet"),
	}
	source.remote = remote.Options{
		Concurrency: f.count("estimator-concurrency", mostConcurrency),
		Timeout:     f.duration("estimator-timeout"),
		Rate:        f.number("estimator-rate", "a number above 0", func(x float64) bool { return x > 0 && known(x) }),
		Batch:       f.count("estimator-batch", mostConcurrency),
		Token:       os.Getenv(remote.TokenVariable),
		Restarts:    read(f, "estimator-restarts", "a whole number of at least 0", parseRestarts),
	}
	source.refuseStrayFlags(f)
	return source
}

func (s costSource) refuseStrayFlags(f *flagReader) {
	if s.hash == nil {
		f.refuse("applies only to --estimator hash and hash-intervals", "seed", "first-factor", "scope")
	}
	if !s.isRemote() {
		f.refuse("applies only to an exec: or http(s) estimator", "estimator-concurrency", "estimator-timeout", "estimator-rate", "estimator-batch")
	}
	if s.table == "" {
		f.refuse("applies only to a table: estimator", "table-cost", "table-for", "table-ways", "table-zero", "table-unit", "table-sheet")
	}
	if s.command == "" {
		f.refuse("applies only to an exec: estimator", "estimator-restarts")
	}
	if !s.isRemote() && s.table == "" {
		f.refuse("applies only to a table:, exec: or http(s) estimator", "cache")
	}
	if s.cache == "" {
		f.refuse("needs --cache", "cache-ttl")
	}
}

func (s costSource) isRemote() bool { return s.command != "" || s.url != "" }

func (s costSource) isPDDL() bool { return s.hash == nil && s.table == "" && !s.isRemote() }

// connect adds the estimator and its cache to the options, and checks them.
// What it opens is closed when the run finishes.
func (r *run) connect(ctx context.Context, source costSource, options *planner.Options) error {
	estimator, err := r.openEstimator(ctx, source)
	if err != nil {
		return &planner.EstimatorError{Err: err}
	}
	options.Estimator, options.Hash = estimator, source.hash
	if overlapping, ok := estimator.(interface{ Concurrency() int }); ok {
		options.Concurrency = overlapping.Concurrency()
	}
	if err := options.Check(); err != nil || source.cache == "" {
		return err
	}
	answers, err := cache.Open(source.cache, cache.Options{TTL: source.cacheTTL, Warn: r.warnOf})
	if err != nil {
		return &planner.EstimatorError{Err: err}
	}
	r.closeAtEnd(hurriedCache{answers, r.patience})
	options.Cache = answers
	return nil
}

func (r *run) warnOf(message string) {
	r.warn(pddl.Diagnostic{Severity: pddl.Warning, Message: message})
}

func (r *run) openEstimator(ctx context.Context, source costSource) (estimators.Estimator, error) {
	source.remote.Warn = r.warnOf
	switch {
	case source.table != "":
		return table.Read(source.table, source.tableOptions)
	case source.command != "":
		child, err := remote.Start(ctx, source.command, source.remote)
		if err == nil {
			r.closeAtEnd(child)
		}
		return child, err
	case source.url != "":
		service, err := remote.Dial(ctx, source.url, source.remote)
		if err == nil {
			r.closeAtEnd(service)
		}
		return service, err
	}
	return nil, nil
}

// files lists the table, the cache, and the words of the command that name files.
func (s costSource) files() []string {
	words, _ := commandline.Words(s.command) // a fault is reported when the command starts
	return append(slices.DeleteFunc(words, func(word string) bool { return !exists(word) }), s.table, s.cache)
}
