package cache

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"sync"
)

// handle is this process's one descriptor of a cache's file, apart from SQLite's.
// Closing any descriptor of a file drops every POSIX lock that the process has on
// it, so the Caches of one file share a handle, and the last of them closes it.
type handle struct {
	file     *os.File
	identity fs.FileInfo
	readOnly bool
	users    int
}

var handles struct {
	sync.Mutex
	open []*handle
}

// acquireHandle creates the file if need be.
func acquireHandle(path string) (*handle, error) {
	handles.Lock()
	defer handles.Unlock()
	closeIdleHandles()
	info, err := os.Stat(path)
	exists := err == nil
	if exists && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	for _, h := range handles.open {
		if exists && os.SameFile(h.identity, info) {
			h.users++
			return h, nil
		}
	}
	h, err := openHandle(path, exists && info.Size() > 0)
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, withPath.Err
	}
	handles.open = append(handles.open, h)
	return h, nil
}

func openHandle(path string, hasContent bool) (*handle, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	readOnly := hasContent && isDenied(err)
	if readOnly {
		file, err = os.Open(path)
	}
	if err != nil {
		return nil, err
	}
	identity, err := file.Stat()
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return &handle{file: file, identity: identity, readOnly: readOnly, users: 1}, nil
}

func (h *handle) release() {
	handles.Lock()
	defer handles.Unlock()
	h.users--
	closeIdleHandles()
}

// closeIdleHandles leaves for a later call those whose file is locked, since the
// program may have a connection of its own to it.
func closeIdleHandles() {
	handles.open = slices.DeleteFunc(handles.open, func(h *handle) bool {
		if h.users > 0 || hasLock(h.file) {
			return false
		}
		_ = h.file.Close() // nothing was written through it
		return true
	})
}
