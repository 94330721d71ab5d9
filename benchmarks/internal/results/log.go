package results

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"

	"github.com/plandem-go/plandem/benchmarks/internal/safefile"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
	"github.com/plandem-go/plandem/planner"
)

// Log appends records to the file of a sweep or of one shard. Each file has one
// writer, so that a network file system needs no atomic append.
type Log struct{ file *os.File }

// OpenLog locks a shard's file and removes a torn last line from it.
func OpenLog(dir string, shard suite.Shard) (*Log, error) {
	name := filepath.Join(dir, mainFile)
	if !shard.Whole() {
		name = filepath.Join(dir, shardFolder, shard.String()+".jsonl")
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE, 0o644)
	if err != nil {
		return nil, err
	}
	if !safefile.TryLock(file) {
		err = &planner.UsageError{Message: "another sweep is writing " + name}
	} else if err = (Set{}).read(name); err == nil {
		err = seekToNewLine(file)
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return &Log{file: file}, nil
}

func seekToNewLine(file *os.File) error {
	text, err := io.ReadAll(file)
	if err != nil {
		return err
	}
	intact := intactLength(text)
	if err := file.Truncate(int64(intact)); err != nil {
		return err
	}
	if _, err = file.Seek(0, io.SeekEnd); err == nil && intact > 0 && text[intact-1] != '\n' {
		_, err = file.WriteString("\n")
	}
	return err
}

// Append adds a record.
func (l *Log) Append(record *Record) error {
	return json.NewEncoder(l.file).Encode(record)
}

// Close releases the file.
func (l *Log) Close() error { return l.file.Close() }
