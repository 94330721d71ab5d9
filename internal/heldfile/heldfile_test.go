package heldfile

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// holder plays Windows with a program that holds a file for so many pauses.
type holder struct {
	name          string
	pauses        int
	allowsWriting bool
	overwritten   bool
}

func (h *holder) system() system {
	unlessHeld := func(name string, refusal error, do func() error) error {
		if name == h.name && h.pauses > 0 {
			return &os.PathError{Path: name, Err: refusal}
		}
		return do()
	}
	return system{
		isWindows: true,
		rename: func(from, to string) error {
			return unlessHeld(to, accessDenied, func() error { return os.Rename(from, to) })
		},
		remove: func(name string) error {
			return unlessHeld(name, sharingViolation, func() error { return os.Remove(name) })
		},
		overwrite: func(name string, content []byte) error {
			if !h.allowsWriting {
				return sharingViolation
			}
			h.overwritten = true
			return overwrite(name, content)
		},
		sleep: func(time.Duration) { h.pauses-- },
	}
}

func files(t *testing.T) (draft, name string) {
	folder := t.TempDir()
	draft, name = filepath.Join(folder, "draft"), filepath.Join(folder, "plan")
	require.NoError(t, overwrite(draft, []byte("new")))
	require.NoError(t, overwrite(name, []byte("the old")))
	return draft, name
}

func content(t *testing.T, name string) string {
	text, err := os.ReadFile(name)
	require.NoError(t, err)
	return string(text)
}

func TestAHeldFileIsReplaced(t *testing.T) {
	for about, c := range map[string]struct {
		holder
		want    string
		inPlace bool
	}{
		"a brief reader":  {holder{pauses: 3, allowsWriting: true}, "new", false},
		"a viewer":        {holder{pauses: 1e6, allowsWriting: true}, "new", true},
		"a virus scanner": {holder{pauses: 100}, "new", false},
		"a spreadsheet":   {holder{pauses: 1e6}, "the old", false},
	} {
		var draft string
		draft, c.name = files(t)
		err := c.system().replace(draft, c.name)
		assert.Equal(t, c.want == "new", err == nil, about)
		assert.Equal(t, c.want, content(t, c.name), about)
		assert.Equal(t, c.inPlace, c.overwritten, about)
		assert.NoFileExists(t, draft, about)
	}
}

func TestAHeldFileIsRemovedOrEmptied(t *testing.T) {
	_, name := files(t)
	viewer := holder{name: name, pauses: 1e6, allowsWriting: true}
	require.NoError(t, viewer.system().removeOrEmpty(name))
	assert.Empty(t, content(t, name))

	reader := holder{name: name, pauses: 3, allowsWriting: true}
	require.NoError(t, reader.system().removeOrEmpty(name))
	assert.NoFileExists(t, name)
}

func TestTheSameCodesMeanOtherFaultsElsewhere(t *testing.T) {
	draft, name := files(t)
	h := holder{name: name, pauses: 3, allowsWriting: true}
	unix := h.system()
	unix.isWindows = false
	require.Error(t, unix.replace(draft, name))
	assert.Equal(t, "the old", content(t, name))
}

func TestAFileThatIsReallyOpenIsReplaced(t *testing.T) {
	draft, name := files(t)
	reader, err := os.Open(name)
	require.NoError(t, err)
	defer func() { _ = reader.Close() }()
	require.NoError(t, Replace(draft, name))
	assert.Equal(t, "new", content(t, name))
}
