package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sampleSize is how much of a file's start is looked at to tell its kind.
const sampleSize = 4096

// Decode returns the text as UTF-8 with "\n" line ends and no byte-order mark.
// It reads UTF-8, UTF-16 and UTF-32, with or without a mark, and takes bytes
// that are not UTF-8 for Windows-1252. What is not plain text is an error.
func Decode(data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", ErrTooLarge
	}
	if format, remedy := foreignFormat(data); format != "" {
		return "", fmt.Errorf("this is %s, not plain text: %s", format, remedy)
	}
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("cannot decode the text: %w", err)
		}
	}
	if isBinary(data) {
		return "", errors.New("this is binary data, not plain text")
	}
	text := strings.TrimLeft(toUTF8(data), "\ufeff")
	text = strings.TrimRight(text, "\x00\x1a") // padding, and the end mark of DOS
	if strings.Contains(text, "\r") {
		// "\r\r\n" is a line end that was converted twice.
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, nil
}

func foreignFormat(data []byte) (format, remedy string) {
	const unpack, save = "unpack it first", "save it as plain text"
	for _, known := range [...]struct{ magic, format, remedy string }{
		{"\x1f\x8b", "a gzip file", unpack},
		{"BZh91AY", "a bzip2 file", unpack},
		{"\xfd7zXZ", "an xz file", unpack},
		{"\x28\xb5\x2f\xfd", "a zstd file", unpack},
		{"PK\x03\x04", "a zip archive or an office document", "unpack it, or " + save},
		{"\xd0\xcf\x11\xe0", "an office document", save},
		{`{\rtf`, "an RTF document", save},
		{"%PDF-", "a PDF document", save},
	} {
		if bytes.HasPrefix(data, []byte(known.magic)) {
			return known.format, known.remedy
		}
	}
	return "", ""
}

// wideEncoding recognizes UTF-16 and UTF-32 by their mark, or else by the
// zero bytes that they put around ASCII characters.
func wideEncoding(data []byte) encoding.Encoding {
	sample := data[:min(len(data), sampleSize)]
	var zeros [4]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%4]++
		}
	}
	often := func(i int) bool { return zeros[i] > len(sample)/12 }
	marked := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	pattern := [4]bool{often(0), often(1), often(2), often(3)}
	switch {
	case marked("\xff\xfe\x00\x00"), pattern == [4]bool{false, true, true, true}:
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case marked("\x00\x00\xfe\xff"), pattern == [4]bool{true, true, true, false}:
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case marked("\xff\xfe"), pattern == [4]bool{false, true, false, true}:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case marked("\xfe\xff"), pattern == [4]bool{true, false, true, false}:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// isBinary lets a few control characters pass, since a comment may hold them.
func isBinary(data []byte) bool {
	sample := data[:min(len(data), sampleSize)]
	if unpadded := bytes.TrimRight(sample, "\x00"); len(unpadded) > 0 {
		sample = unpadded
	}
	controls := 0
	for _, b := range sample {
		if b < '\t' || '\r' < b && b < ' ' && b != '\x1b' { // colour codes may be many
			controls++
		}
	}
	return controls > 32 && controls > len(sample)/16
}

func toUTF8(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var text strings.Builder
	text.Grow(len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}
