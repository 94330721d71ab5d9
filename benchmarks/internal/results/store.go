package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

const (
	mainFile    = "results.jsonl"
	shardFolder = "shards"
)

// Set has the latest record of each run, by key.
type Set map[string]*Record

// Load reads a sweep's results, those of its shards included.
func Load(dir string) (Set, error) {
	set := Set{}
	if err := set.read(filepath.Join(dir, mainFile)); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(filepath.Join(dir, shardFolder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), ".jsonl") {
			if err := set.read(filepath.Join(dir, shardFolder, entry.Name())); err != nil {
				return nil, err
			}
		}
	}
	return set, nil
}

// read adds a file's records. It passes over a torn last line, but a damaged
// line before it is an error.
func (s Set) read(name string) error {
	text, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	number := 0
	for line := range bytes.Lines(text[:intactLength(text)]) {
		number++
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		var record Record
		err := json.Unmarshal(line, &record)
		if err == nil && record.Version != Version {
			err = fmt.Errorf("it has version %d, and this program reads version %d", record.Version, Version)
		}
		if err != nil {
			return &fs.PathError{Op: "read", Path: name, Err: fmt.Errorf("line %d is no result: %w", number, err)}
		}
		if older := s[record.RunKey]; older == nil || !older.Finished.After(record.Finished) {
			s[record.RunKey] = &record
		}
	}
	return nil
}

// intactLength is the length of a file without the part of a line that a killed
// writer may have left at its end.
func intactLength(text []byte) int {
	start := bytes.LastIndexByte(text, '\n') + 1
	if json.Valid(text[start:]) {
		return len(text)
	}
	return start
}

// Pending returns the runs still to make. A result of ours from another build
// says nothing about this one, so it is measured again; a peer's or an older
// binary's stays.
func (s Set) Pending(runs []suite.Run, build string) []suite.Run {
	return slices.DeleteFunc(slices.Clone(runs), func(run suite.Run) bool {
		record := s[run.Key]
		return record != nil && (run.Algorithm.Peer != nil || run.Algorithm.Older != nil || record.Build == build)
	})
}

// Of returns the results of those runs that have one.
func (s Set) Of(runs []suite.Run) []Result {
	var found []Result
	for _, run := range runs {
		if record := s[run.Key]; record != nil {
			found = append(found, Result{run, record})
		}
	}
	return found
}

// Merge copies into the sweep's main log what only its shards have, and returns
// all results.
func Merge(dir string, log *Log) (Set, error) {
	merged := Set{}
	if err := merged.read(filepath.Join(dir, mainFile)); err != nil {
		return nil, err
	}
	all, err := Load(dir)
	if err != nil {
		return nil, err
	}
	for _, record := range slices.SortedFunc(maps.Values(all), func(a, b *Record) int { return a.Finished.Compare(b.Finished) }) {
		if known := merged[record.RunKey]; known == nil || known.Finished.Before(record.Finished) {
			if err := log.Append(record); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}
