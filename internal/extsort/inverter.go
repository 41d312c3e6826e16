package extsort

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/wire"
)

// inverter gathers pairs in memory, storing each key once, and spills them as runs of
// (key, colors) records. A record's colors are varint differences, in any order.
type inverter struct {
	memory int
	seed   maphash.Seed
	mixer  uint64 // odd and random, so that no input makes the table slow
	table  []tableEntry
	shift  int
	keys   int
	arena  []byte                 // for each key: a uint32 for spill to count in, a uint16 length, the bytes
	pairs  []*[pairsPerChunk]pair // in chunks, since growing a slice touches twice the memory
	count  int                    // of the pairs
	spool  *scratch.Spool
	runs   []run
}

// tableEntry settles a short key, and a repeat of the last pair, without a look at the arena.
type tableEntry struct {
	tag       uint64 // a short key's bytes and length, or a long key's hash; zero when empty
	at        uint32
	lastColor uint32
}

type pair struct{ keyAt, color uint32 }

const (
	keyHeadSize      = 6
	shortKey         = 7
	colorsPerRecord  = 2048
	pairBytes        = 8 + 4         // in pairs, and in spill's colors
	keyBytes         = 48 + refBytes // its share of a table that is a quarter to half full
	pairsPerChunk    = 1 << 12
	initialTableBits = 8
)

func newInverter(space *scratch.Space, memory int) *inverter {
	v := &inverter{memory: min(memory, maxBuffer), seed: maphash.MakeSeed(), spool: space.Spool(runMemory)}
	v.mixer = maphash.String(v.seed, "") | 1
	v.resize(initialTableBits)
	return v
}

func (v *inverter) tag(key []byte) uint64 {
	if len(key) > shortKey {
		return maphash.Bytes(v.seed, key) | 0xff<<56
	}
	// Reading on into the slice's capacity saves a loop over the bytes.
	return wire.Word(key[:cap(key)], 0)&(1<<(8*len(key))-1) | uint64(len(key)+1)<<56
}

func (v *inverter) home(tag uint64) int {
	high, low := bits.Mul64(tag, v.mixer)
	return int((high ^ low) * 0x9e3779b97f4a7c15 >> v.shift)
}

func (v *inverter) add(key []byte, color uint32) {
	tag := v.tag(key)
	for i := v.home(tag); ; i = (i + 1) & (len(v.table) - 1) {
		entry := &v.table[i]
		if entry.tag == tag && (len(key) <= shortKey || bytes.Equal(key, v.ref(entry.at).in(v.arena))) {
			if entry.lastColor != color {
				entry.lastColor = color
				v.record(entry.at, color)
			}
			return
		}
		if entry.tag == 0 {
			*entry = tableEntry{tag, uint32(len(v.arena)), color}
			v.insert(key, color)
			return
		}
	}
}

func (v *inverter) left() int {
	return v.memory - len(v.arena) - pairBytes*v.count - keyBytes*v.keys
}

func (v *inverter) insert(key []byte, color uint32) {
	at := uint32(len(v.arena))
	v.arena = grow(v.arena, keyHeadSize+len(key), v.left()/2)
	v.arena = append(binary.LittleEndian.AppendUint16(append(v.arena, 0, 0, 0, 0), uint16(len(key))), key...)
	if v.keys++; 2*v.keys > len(v.table) {
		v.resize(64 - v.shift + 1)
	}
	v.record(at, color)
}

func (v *inverter) record(keyAt, color uint32) {
	if v.count == len(v.pairs)*pairsPerChunk {
		v.pairs = append(v.pairs, new([pairsPerChunk]pair))
	}
	*v.pair(v.count) = pair{keyAt, color}
	if v.count++; v.left() <= 0 {
		v.spill()
	}
}

func (v *inverter) pair(i int) *pair { return &v.pairs[uint(i)/pairsPerChunk][uint(i)%pairsPerChunk] }

func (v *inverter) resize(tableBits int) {
	old := v.table
	v.table, v.shift = make([]tableEntry, 1<<tableBits), 64-tableBits
	for _, entry := range old {
		if entry.tag == 0 {
			continue
		}
		i := v.home(entry.tag)
		for v.table[i].tag != 0 {
			i = (i + 1) & (len(v.table) - 1)
		}
		v.table[i] = entry
	}
}

func (v *inverter) ref(at uint32) keyRef {
	return keyRef{at: at + keyHeadSize, length: uint32(binary.LittleEndian.Uint16(v.arena[at+4:]))}
}

// bump adds to a key's counter and returns what it held.
func (v *inverter) bump(at, by uint32) uint32 {
	old := binary.LittleEndian.Uint32(v.arena[at:])
	binary.LittleEndian.PutUint32(v.arena[at:], old+by)
	return old
}

// spill sorts the keys, and then puts the colors in that order by a counting sort.
func (v *inverter) spill() {
	if v.count == 0 {
		return
	}
	refs := make([]keyRef, 2*v.keys)
	refs, spare := refs[:v.keys], refs[v.keys:]
	for i, at := 0, uint32(0); i < v.keys; i++ {
		refs[i] = v.ref(at)
		at = refs[i].at + refs[i].length
	}
	sortKeys(refs, spare, v.arena, 0)
	for i := range v.count {
		v.bump(v.pair(i).keyAt, 1)
	}
	var total uint32
	for i, ref := range refs {
		counter := v.arena[ref.at-keyHeadSize:]
		count := binary.LittleEndian.Uint32(counter)
		binary.LittleEndian.PutUint32(counter, total)
		total += count
		refs[i].word = uint64(count)
	}
	colors := make([]uint32, v.count)
	for i := range v.count {
		p := v.pair(i)
		colors[v.bump(p.keyAt, 1)] = p.color
	}
	v.writeRun(refs, colors)
	clear(v.table)
	v.keys, v.arena, v.count = 0, v.arena[:0], 0
}

// writeRun takes each key's number of colors from its word.
func (v *inverter) writeRun(refs []keyRef, colors []uint32) {
	start := v.spool.Len()
	var record []byte
	for i, ref := range refs {
		warmAhead(refs, i, v.arena)
		for part := range slices.Chunk(colors[:ref.word], colorsPerRecord) {
			record = wire.AppendBytes(record[:0], ref.in(v.arena))
			var previous uint32
			for _, color := range part {
				record = binary.AppendVarint(record, int64(int32(color-previous)))
				previous = color
			}
			v.spool.AppendRecord(record)
		}
		colors = colors[ref.word:]
	}
	v.runs = append(v.runs, run{v.spool, start, v.spool.Len()})
}
