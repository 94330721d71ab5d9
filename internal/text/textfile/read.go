// Package textfile reads text as people save it: in any common encoding and
// with any line ends.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// MaxSize is the size of the largest file that is read, in bytes.
const MaxSize = 256 << 20

// ErrTooLarge reports a file above MaxSize.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)

// Read returns the content of a file or a pipe. Its errors leave out the path,
// which the caller puts in front.
func Read(path string) ([]byte, error) {
	data, err := read(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read the file: %w", pathErr.Err)
	}
	return data, err
}

func read(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a directory, not a file")
	case info.Size() > MaxSize:
		return nil, ErrTooLarge
	}
	content := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if !info.Mode().IsRegular() {
		// A device may never end, so its start decides whether to go on.
		if _, err := content.ReadFrom(io.LimitReader(file, sampleSize)); err != nil {
			return nil, err
		}
		if content.Len() < sampleSize {
			return content.Bytes(), nil
		}
		if _, err := Decode(content.Bytes()); err != nil {
			return nil, err
		}
	}
	if _, err := content.ReadFrom(io.LimitReader(file, MaxSize+1)); err != nil {
		return nil, err
	}
	if content.Len() > MaxSize {
		return nil, ErrTooLarge
	}
	return content.Bytes(), nil
}
