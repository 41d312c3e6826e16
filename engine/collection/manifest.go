package collection

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/wire"
)

// A manifest is one commit. Numbers are uvarints, and a string has its length in front:
//
//	"TINCTMAN"  and the version, 1
//	number      which its name has too
//	lineage     a string of uint64s: a random id for each of the last commits, its own last
//	template    a string: an empty index with the collection's options, deflated
//	named       1 if colors have names; then the points a block and the fan-out, or 0 for the defaults
//	changes     the number of commits so far that were not merges
//	next color  for a new name
//	note        a string of the caller's
//	segments    their number, and for each two strings: its name, and the set that is deleted in it, if any
//	origin      a string: 8 random bytes that a collection gets when it is made, and passes on to its copies
//	copy        1 if the last change was made by Publish
//	condemned   the time until which they stay, in milliseconds since 1970, and a string with the 12 bytes that the
//	            digits of each one's name spell. They are segments that a remote store is about to lose.
//	checksum    a uint32: the CRC-32C of all before it
//
// docs/format.md has an example.
type manifest struct {
	number  int64
	lineage []byte
	settings
	changes, nextColor int64
	note               []byte
	segments           []listed
	origin             []byte
	isCopy             bool
	condemnedUntil     int64
	condemned          []string
}

// settings are a Schema as it is stored.
type settings struct {
	template            []byte
	named               bool
	blockPoints, fanOut int
}

func (s settings) hasSettings(other settings) bool {
	return bytes.Equal(s.template, other.template) && s.named == other.named && s.blockPoints == other.blockPoints && s.fanOut == other.fanOut
}

type listed struct {
	name    string
	deleted *roaring64.Bitmap
}

func isWithin(some, all *roaring64.Bitmap) bool {
	return some.AndCardinality(all) == some.GetCardinality()
}

const (
	manifestMagic   = "TINCTMAN"
	manifestVersion = 1
	checksumSize    = 4

	idSize = 8
	// lineageLength commits may pass before a writer can no longer tell whether its own was made.
	lineageLength = 128
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// next is the manifest with the following number and an id of its own.
func (m manifest) next() manifest {
	m.number++
	kept := m.lineage[max(len(m.lineage)-(lineageLength-1)*idSize, 0):]
	m.lineage = binary.LittleEndian.AppendUint64(slices.Clip(kept), rand.Uint64())
	return m
}

// idOf gives the id of an earlier commit or of this one, or nil if it is too long ago.
func (m manifest) idOf(number int64) []byte {
	end := int64(len(m.lineage)) - (m.number-number)*idSize
	if end < idSize {
		return nil
	}
	return m.lineage[end-idSize : end]
}

func (m manifest) encode() []byte {
	data := wire.AppendCount([]byte(manifestMagic), manifestVersion)
	data = wire.AppendCount(data, m.number)
	data = wire.AppendBytes(data, m.lineage)
	data = wire.AppendBytes(data, m.template)
	for _, count := range []int64{wire.OneIf(m.named), int64(m.blockPoints), int64(m.fanOut), m.changes, m.nextColor} {
		data = wire.AppendCount(data, count)
	}
	data = wire.AppendBytes(data, m.note)
	data = wire.AppendCount(data, len(m.segments))
	for _, s := range m.segments {
		var deleted []byte
		if !s.deleted.IsEmpty() {
			deleted = segment.AppendSet(nil, s.deleted)
		}
		data = wire.AppendBytes(data, []byte(s.name))
		data = wire.AppendBytes(data, deleted)
	}
	data = wire.AppendBytes(data, m.origin)
	data = wire.AppendCount(data, wire.OneIf(m.isCopy))
	data = wire.AppendCount(data, m.condemnedUntil)
	var ids []byte
	for _, name := range m.condemned {
		ids = appendSegmentID(ids, name)
	}
	data = wire.AppendBytes(data, ids)
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

// decodeManifest reads the manifest with a number, which errors call by its path.
func decodeManifest(path string, number int64, data []byte) (m manifest, err error) {
	end := len(data) - checksumSize
	if end < 0 || !bytes.HasPrefix(data[:end], []byte(manifestMagic)) || crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
		return m, &engine.CorruptError{Path: path, Reason: "the manifest's checksum does not match"}
	}
	d := wire.NewDecoder(data[len(manifestMagic):end])
	if version := d.Count(); version != manifestVersion {
		return m, fmt.Errorf("%s: %w: a manifest of version %d needs a newer release", path, engine.ErrVersion, version)
	}
	m = manifest{
		number: d.Count(), lineage: d.Bytes(),
		settings: settings{template: d.Bytes(), named: d.Int(1) == 1, blockPoints: d.Int(math.MaxInt32), fanOut: d.Int(math.MaxInt32)},
		changes:  d.Count(), nextColor: d.Count(), note: d.Bytes(),
	}
	seen := map[string]bool{}
	for range d.Int(d.Left()) {
		s := decodeListed(&d)
		if d.Failed() || seen[s.name] {
			d.Fail()
			break
		}
		seen[s.name] = true
		m.segments = append(m.segments, s)
	}
	m.origin = d.Bytes()
	m.isCopy = d.Int(1) == 1
	m.condemnedUntil = d.Count()
	for id := range slices.Chunk(d.Bytes(), segmentIDSize) {
		name := segmentName(id)
		if len(id) != segmentIDSize || seen[name] {
			d.Fail()
		}
		m.condemned = append(m.condemned, name)
	}
	if d.Failed() || d.Left() > 0 || m.number != number || len(m.lineage)%idSize != 0 {
		return manifest{}, &engine.CorruptError{Path: path, Reason: "the manifest is malformed, or is that of another commit"}
	}
	return m, nil
}

func decodeListed(d *wire.Decoder) listed {
	s := listed{name: string(d.Bytes()), deleted: roaring64.New()}
	ok := true
	if deleted := d.Bytes(); len(deleted) > 0 {
		s.deleted, ok = segment.DecodeSet(deleted)
	}
	if !ok || !segmentPattern.MatchString(s.name) {
		d.Fail()
	}
	return s
}
