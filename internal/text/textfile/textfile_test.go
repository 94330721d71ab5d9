package textfile_test

import (
	"bytes"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/plandem-go/plandem/internal/text/textfile"
)

func TestDecodeEncodingsAndLineEnds(t *testing.T) {
	const want = "; péages à 5 €\n\n(at zürich)\n"
	encodings := []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252}
	encodings = append(encodings,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
		utf32.UTF32(utf32.BigEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM))
	for _, e := range encodings {
		for _, end := range []string{"\n", "\r\n", "\r\r\n", "\r"} {
			data, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			require.NoError(t, err)
			got, err := textfile.Decode(data)
			require.NoError(t, err)
			assert.Equal(t, want, got, "%v %q", e, end)
		}
	}
}

func TestDecodeKeepsOddText(t *testing.T) {
	for data, want := range map[string]string{
		"": "", "a": "a", "é \xe9": "é é", "(a) ; \x00\x01\x02 odd bytes": "(a) ; \x00\x01\x02 odd bytes",
		"(a)" + strings.Repeat("\x00", 500): "(a)",
	} {
		got, err := textfile.Decode([]byte(data))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestDecodeNamesOtherFormats(t *testing.T) {
	noise := make([]byte, 5000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for data, want := range map[string]string{
		"\x1f\x8b\x08": "gzip", "PK\x03\x04": "zip", `{\rtf1`: "RTF", "%PDF-1.7": "PDF",
		string(noise): "binary", string(make([]byte, 5000)): "binary",
	} {
		_, err := textfile.Decode([]byte(data))
		assert.ErrorContains(t, err, want)
	}
}

func TestReadRefuses(t *testing.T) {
	folder := t.TempDir()
	_, err := textfile.Read(folder)
	require.ErrorContains(t, err, "directory")
	_, err = textfile.Read(filepath.Join(folder, "absent"))
	require.ErrorIs(t, err, fs.ErrNotExist)

	large := filepath.Join(folder, "large")
	require.NoError(t, os.WriteFile(large, nil, 0o600))
	require.NoError(t, os.Truncate(large, textfile.MaxSize+1))
	_, err = textfile.Read(large)
	assert.ErrorIs(t, err, textfile.ErrTooLarge)
}

func TestReadPipesAndDevices(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no /dev here")
	}
	_, err := textfile.Read("/dev/zero")
	require.ErrorContains(t, err, "binary")

	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	want := bytes.Repeat([]byte("(at é)\n"), 50_000)
	go func() {
		_, err := writer.Write(want)
		assert.NoError(t, err)
		assert.NoError(t, writer.Close())
	}()
	got, err := textfile.Read("/dev/fd/" + strconv.Itoa(int(reader.Fd())))
	require.NoError(t, err)
	assert.Equal(t, want, got)
	assert.NoError(t, reader.Close())
}

func TestExcerpt(t *testing.T) {
	assert.Equal(t, "\té x\ufffd\n\t  ^", textfile.Excerpt("first\n\té x\x1b \nlast", 2, 4))
	assert.Empty(t, textfile.Excerpt("one line", 2, 1))
	assert.Empty(t, textfile.Excerpt("one line", 0, 0))
	shown, caret, _ := strings.Cut(textfile.Excerpt(strings.Repeat("a", 500)+"X"+strings.Repeat("a", 500), 1, 501), "\n")
	assert.Less(t, len(shown), 200)
	assert.Equal(t, strings.Index(shown, "X"), strings.Index(caret, "^"))
}
