package cache

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"time"

	"github.com/plandem-go/plandem/estimators"
)

// key is the SHA-256 of an estimator's name and version and a whole request.
// States are long, and their digest keeps every row small.
type key [sha256.Size]byte

// keyOf puts its length before each text and list, so no two requests run together.
func keyOf(estimator estimators.Description, request estimators.Request) key {
	data := make([]byte, 0, 512)
	for _, list := range [...][]string{{estimator.Name, estimator.Version, request.Action}, request.Args, request.State} {
		data = binary.AppendUvarint(data, uint64(len(list)))
		for _, text := range list {
			data = append(binary.AppendUvarint(data, uint64(len(text))), text...)
		}
	}
	data = binary.LittleEndian.AppendUint64(data, uint64(request.Level))
	return sha256.Sum256(binary.LittleEndian.AppendUint64(data, math.Float64bits(request.Cost)))
}

// record is a stored answer, little-endian: two float64 bounds, the Unix time
// in milliseconds, a byte of flags, and a CRC-32 of the key and all these.
// SQLite checks only its own structure, and a changed digit in a bound would
// make a wrong plan "optimal".
type record [recordSize]byte

const (
	lowerAt, upperAt, timeAt, flagsAt, checksumAt = 0, 8, 16, 24, 25
	recordSize                                    = 29
)

const (
	hasUpper = 1 << iota
	final
	infeasible
)

var errChecksum = errors.New("an answer does not match its checksum")

func pack(id key, answer estimators.Answer, now time.Time) (r record) {
	binary.LittleEndian.PutUint64(r[lowerAt:], math.Float64bits(answer.Lower))
	binary.LittleEndian.PutUint64(r[upperAt:], math.Float64bits(answer.Upper))
	binary.LittleEndian.PutUint64(r[timeAt:], uint64(now.UnixMilli()))
	if answer.HasUpper {
		r[flagsAt] |= hasUpper
	}
	if answer.Final {
		r[flagsAt] |= final
	}
	if answer.Infeasible {
		r[flagsAt] |= infeasible
	}
	binary.LittleEndian.PutUint32(r[checksumAt:], checksum(id[:], r[:]))
	return r
}

func (r record) unpack() (answer estimators.Answer, storedAt time.Time) {
	return estimators.Answer{
		Lower:      math.Float64frombits(binary.LittleEndian.Uint64(r[lowerAt:])),
		Upper:      math.Float64frombits(binary.LittleEndian.Uint64(r[upperAt:])),
		HasUpper:   r[flagsAt]&hasUpper != 0,
		Final:      r[flagsAt]&final != 0,
		Infeasible: r[flagsAt]&infeasible != 0,
	}, time.UnixMilli(int64(binary.LittleEndian.Uint64(r[timeAt:])))
}

func checksum(id, stored []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(id), crc32.IEEETable, stored[:checksumAt])
}

func verify(id, stored []byte) (record, error) {
	if len(stored) != recordSize || binary.LittleEndian.Uint32(stored[checksumAt:]) != checksum(id, stored) {
		return record{}, errChecksum
	}
	return record(stored), nil
}
