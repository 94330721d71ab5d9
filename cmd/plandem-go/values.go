package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"
)

// flagReader parses flag values and keeps the first fault. A flag that was not
// given reads as zero.
type flagReader struct {
	given *cli.Context
	err   error
}

func (f *flagReader) has(name string) bool { return f.given.IsSet(name) }

func (f *flagReader) fail(format string, values ...any) {
	if f.err == nil {
		f.err = usagef(format, values...)
	}
}

// refuse fails if one of the flags was given.
func (f *flagReader) refuse(why string, names ...string) {
	for _, name := range names {
		if f.has(name) {
			f.fail("--%s %s", name, why)
		}
	}
}

func read[T any](f *flagReader, name, expected string, parse func(string) (T, bool)) (value T) {
	if !f.has(name) {
		return value
	}
	text := f.given.String(name)
	value, ok := parse(text)
	if !ok {
		f.fail("--%s needs %s, not %q%s", name, expected, text, suggest(text, choices(name)))
	}
	return value
}

func (f *flagReader) path(name string) string { return f.text(name, "a file name") }

func (f *flagReader) text(name, expected string) string {
	return read(f, name, expected, func(text string) (string, bool) { return text, text != "" })
}

func (f *flagReader) choice(name string) string {
	return read(f, name, "one of "+listed(name), func(text string) (string, bool) {
		text = strings.ToLower(text)
		return text, slices.Contains(choices(name), text)
	})
}

func (f *flagReader) integer(name string) int64 {
	return read(f, name, "a whole number", func(text string) (int64, bool) {
		n, err := strconv.ParseInt(text, 10, 64)
		return n, err == nil
	})
}

func (f *flagReader) count(name string, most int) int {
	return read(f, name, "a whole number from 1 to "+strconv.Itoa(most), func(text string) (int, bool) {
		n, err := strconv.Atoi(text)
		return n, err == nil && 1 <= n && n <= most
	})
}

func (f *flagReader) number(name, expected string, valid func(float64) bool) float64 {
	return read(f, name, expected, func(text string) (float64, bool) {
		x, err := strconv.ParseFloat(text, 64)
		return x, err == nil && valid(x)
	})
}

func (f *flagReader) ratio(name string) float64 {
	return f.number(name, "a factor of at least 1, such as 1.2", func(x float64) bool { return x >= 1 && known(x) })
}

func (f *flagReader) threshold(name string) *float64 {
	if !f.has(name) {
		return nil
	}
	return new(f.number(name, "a cost of at least 0, or inf", func(x float64) bool { return x >= 0 }))
}

func (f *flagReader) duration(name string) time.Duration {
	return read(f, name, "a time above 0, such as 90s, 30m or 1h", func(text string) (time.Duration, bool) {
		d, ok := parseDuration(text)
		return d, ok && d > 0
	})
}

// parseDuration also takes days, as in 7d, and a bare number of seconds.
func parseDuration(text string) (time.Duration, bool) {
	text = strings.ToLower(strings.ReplaceAll(text, " ", ""))
	number, unit := text, time.Second
	if days, ok := strings.CutSuffix(text, "d"); ok {
		number, unit = days, 24*time.Hour
	}
	if x, err := strconv.ParseFloat(number, 64); err == nil {
		x *= float64(unit)
		return time.Duration(x), x >= 0 && x < math.MaxInt64
	}
	d, err := time.ParseDuration(text)
	return d, err == nil && d >= 0
}

// parseSize reads 4G as 4GiB, as other planners do. It refuses sizes below
// 1 MB, which are a forgotten unit.
func parseSize(text string) (int64, bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	if text != "" && strings.Contains("kmgt", text[len(text)-1:]) {
		text += "ib"
	}
	bytes, err := humanize.ParseBytes(text)
	// The library would read the decimal comma of 1,5G as a thousands separator.
	return int64(bytes), err == nil && bytes >= 1e6 && bytes < 1<<60 && !strings.Contains(text, ",")
}

// parseBudgets reads one budget per level; an empty entry becomes -1, no limit.
func parseBudgets(text string) ([]int64, bool) {
	var budgets []int64
	for entry := range strings.SplitSeq(text, ",") {
		budget := int64(-1)
		entry = strings.TrimSpace(entry)
		if entry != "" {
			var err error
			if budget, err = strconv.ParseInt(entry, 10, 64); err != nil || budget < 0 {
				return nil, false
			}
		}
		budgets = append(budgets, budget)
	}
	return budgets, text != ""
}

func parseAmount(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return x, err == nil && x >= 0 && known(x)
}

// listOf turns a parser of one value into one of a list with commas.
func listOf[T any](parse func(string) (T, bool)) func(string) ([]T, bool) {
	return func(text string) (values []T, ok bool) {
		for entry := range strings.SplitSeq(text, ",") {
			value, ok := parse(entry)
			if !ok {
				return nil, false
			}
			values = append(values, value)
		}
		return values, true
	}
}

// parseRestarts spells none as -1, because the library reads 0 as its default.
func parseRestarts(text string) (int, bool) {
	n, err := strconv.Atoi(text)
	return cmp.Or(n, -1), err == nil && n >= 0
}
