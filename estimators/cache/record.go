package cache

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"time"

	"github.com/plandem-go/plandem/estimators"
)

// entry is an answer with what the cache knows about it.
type entry struct {
	id key
	// topic is set only if the answer has a Given.
	topic    key
	answer   estimators.Answer
	storedAt time.Time
	// serial orders the entries that are not yet in the file.
	serial int64
	// subject says, of those, what they are about.
	subject []byte
}

// slot is equal for entries of which the later replaces the earlier.
func (e entry) slot() key {
	if e.answer.Given.IsSet() {
		return e.id.beside(e.answer.Given)
	}
	return e.id
}

// A record is an entry in the file, little-endian: two float64 bounds, the Unix
// time in milliseconds, a byte of flags, some texts, each after its length, and
// a CRC-32 of the key, the topic if any, and all these. SQLite checks only its own
// structure, and a changed digit would make a wrong plan "optimal".
//
// The texts are the guess and the data, where the flags say so, and the literals of
// a Given. Earlier releases read no texts of an answer without a Given. One with a
// Given they ask for again, since neither a number nor JSON is a literal.
const (
	lowerAt, upperAt, timeAt, flagsAt, textsAt = 0, 8, 16, 24, 25
	checksumSize                               = 4
)

const (
	hasUpper = 1 << iota
	final
	infeasible
	hasGuess
	hasData
)

var errChecksum = errors.New("an answer does not match its checksum")

func (e entry) record() []byte {
	r := make([]byte, textsAt, textsAt+checksumSize)
	binary.LittleEndian.PutUint64(r[lowerAt:], math.Float64bits(e.answer.Lower))
	binary.LittleEndian.PutUint64(r[upperAt:], math.Float64bits(e.answer.Upper))
	binary.LittleEndian.PutUint64(r[timeAt:], uint64(e.storedAt.UnixMilli()))
	if e.answer.HasUpper {
		r[flagsAt] |= hasUpper
	}
	if e.answer.Final {
		r[flagsAt] |= final
	}
	if e.answer.Infeasible {
		r[flagsAt] |= infeasible
	}
	if e.answer.HasGuess {
		r[flagsAt] |= hasGuess
		r = appendText(r, strconv.FormatFloat(e.answer.Guess, 'g', -1, 64))
	}
	if e.answer.Data != "" {
		r[flagsAt] |= hasData
		r = appendText(r, e.answer.Data)
	}
	for _, literal := range e.answer.Given.Literals() {
		r = appendText(r, literal)
	}
	var topic []byte
	if e.answer.Given.IsSet() {
		topic = e.topic[:]
	}
	return binary.LittleEndian.AppendUint32(r, checksum(e.id[:], topic, r))
}

func checksum(parts ...[]byte) uint32 { return crc32.ChecksumIEEE(slices.Concat(parts...)) }

// readEntry checks and unpacks a row. Only an answer with a Given has a topic.
func readEntry(id, topic, r []byte) (entry, error) {
	end := len(r) - checksumSize
	if len(id) != len(key{}) || len(topic) != 0 && len(topic) != len(key{}) || end < textsAt || binary.LittleEndian.Uint32(r[end:]) != checksum(id, topic, r[:end]) {
		return entry{}, errChecksum
	}
	e := entry{id: key(id), storedAt: time.UnixMilli(int64(binary.LittleEndian.Uint64(r[timeAt:]))), answer: estimators.Answer{
		Lower:      math.Float64frombits(binary.LittleEndian.Uint64(r[lowerAt:])),
		Upper:      math.Float64frombits(binary.LittleEndian.Uint64(r[upperAt:])),
		HasUpper:   r[flagsAt]&hasUpper != 0,
		Final:      r[flagsAt]&final != 0,
		Infeasible: r[flagsAt]&infeasible != 0,
	}}
	texts, err := readTexts(r[textsAt:end])
	if err != nil || len(texts) < bits.OnesCount8(r[flagsAt]&(hasGuess|hasData)) {
		return entry{}, errStructure
	}
	if r[flagsAt]&hasGuess != 0 {
		e.answer.HasGuess = true
		if e.answer.Guess, err = strconv.ParseFloat(texts[0], 64); err != nil {
			return entry{}, errStructure
		}
		texts = texts[1:]
	}
	if r[flagsAt]&hasData != 0 {
		e.answer.Data, texts = texts[0], texts[1:]
	}
	if len(topic) != 0 {
		e.topic = key(topic)
		e.answer.Given = estimators.NewGiven(texts...)
	}
	return e, nil
}

func readTexts(rest []byte) (texts []string, _ error) {
	for len(rest) > 0 {
		length, width := binary.Uvarint(rest)
		if width <= 0 || length > uint64(len(rest)-width) {
			return nil, errStructure
		}
		texts, rest = append(texts, string(rest[width:][:length])), rest[width:][length:]
	}
	return texts, nil
}
