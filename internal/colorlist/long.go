package colorlist

import (
	"encoding/binary"

	"github.com/tinct/tinct/internal/wire"
)

// A long list is cut into pieces that each decode alone, so that a search can enter it in the middle.
// Its table comes first, and can be read without the rest:
//
//	count    uvarint, of the pieces
//	entries  for each piece a uint24, its start divided by 512, and a uint16, size<<2 | kind
//	pieces   end to end, of at most MaxPieceSize bytes each
//
// A piece has the list's colors from its start up to the next piece's. Its kind is:
//
//	0 list    a list in one of the short codecs, of the colors as they are: the start is not taken off.
//	          It starts where a chunk of 65,536 colors does, and has whole chunks.
//	1 bitmap  whole vectors of 64 bytes, whose first bit is the start
//	2 sparse  such a bitmap without its zero bytes; see sparse.go
//	3 runs    the same, of the bitmap's edges
//
// The last three lie within one chunk. For example, the colors 7 and 65536 to 65935 are
//
//	02                 two pieces
//	00 00 00  04 00    from 0, one byte, a list
//	80 00 00  1f 00    from 128*512, seven bytes, runs
//	1c                 the one color 7
//	01 01 41 01 04 01 01
const (
	pieceList = iota
	pieceBitmap
	pieceSparse
	pieceRuns
	kindBits = 2

	entrySize       = 5
	mostChunkPieces = 3

	// MaxPieceSize is the payload of a 4 KiB block, so that a piece touches two at most. A list is
	// long if it would be larger than this in the short codecs.
	MaxPieceSize = 4092
)

// A chunk is the 2^16 colors that share a container of a roaring bitmap.
const (
	chunkBits    = 16
	chunkBytes   = 1 << chunkBits / 8
	vectorColors = 8 * vectorBytes
	chunkVectors = chunkBytes / vectorBytes
	// Chunks is the number of chunks that there can be.
	Chunks = 1 << (32 - chunkBits)
)

// entry describes one piece.
type entry struct {
	start      uint64
	size, kind int
}

func (e entry) chunk() int { return int(e.start >> chunkBits) }

func (e entry) append(dst []byte) []byte {
	vector := e.start / vectorColors
	dst = append(dst, byte(vector), byte(vector>>8), byte(vector>>16))
	return binary.LittleEndian.AppendUint16(dst, uint16(e.size<<kindBits|e.kind))
}

// Table is the entries of a long list, or some of them.
type Table []byte

// Len is the number of pieces.
func (t Table) Len() int { return len(t) / entrySize }

func (t Table) first() entry {
	sizeAndKind := int(binary.LittleEndian.Uint16(t[3:]))
	return entry{start: t.start(), size: sizeAndKind >> kindBits, kind: sizeAndKind & (1<<kindBits - 1)}
}

func (t Table) rest() Table { return t[entrySize:] }

// start is that of the first piece, or past all colors if there is none.
func (t Table) start() uint64 {
	if len(t) == 0 {
		return 1 << 32
	}
	return uint64(binary.LittleEndian.Uint32(t)&(1<<24-1)) * vectorColors
}

func (l List) tableAndPieces() (table Table, pieces []byte, ok bool) {
	d := wire.NewDecoder(l.body)
	table = d.Take(d.Int(d.Left()/entrySize) * entrySize)
	return table, d.Take(d.Left()), !d.Failed()
}

// TableSize reads the start of a list of which d may hold little more. If the list is long, it gives
// the size of the table at which it leaves d.
func TableSize(d *wire.Decoder) (size int, isLong bool) {
	if d.Uvarint()&codecMask != codecLong {
		return 0, false
	}
	size = d.Int(1<<32/vectorColors) * entrySize
	return size, !d.Failed()
}

// HeadSize is the most bytes that a long list of size bytes, with colors below limit, has ahead of its
// pieces. A chunk takes a further piece only where the last is nearly full, and three at most.
func HeadSize(size, limit int64) int64 {
	const varints, nearlyFull = 5 + 4, MaxPieceSize - 128
	chunks := limit>>chunkBits + 1
	return min(size, varints+entrySize*(chunks+min((mostChunkPieces-1)*chunks, size/nearlyFull)))
}

// Select appends the entries of the pieces that may hold a color of scope to dst. It gives want the
// place of each run of such pieces, counted from the table's end.
func (t Table) Select(dst Table, scope Scope, want func(offset, size int64)) Table {
	var offset, runSize int64
	wanted := scope.iterator()
	next := wanted.atOrAbove(0)
	for ; len(t) > 0 && next < 1<<32; t = t.rest() {
		e := t.first()
		if next < e.start {
			next = wanted.atOrAbove(e.start)
		}
		end := t.rest().start()
		if e.kind != pieceList {
			end = min(end, uint64(e.chunk()+1)<<chunkBits)
		}
		if next < end {
			dst = append(dst, t[:entrySize]...)
			runSize += int64(e.size)
		} else if runSize > 0 {
			want(offset-runSize, runSize)
			runSize = 0
		}
		offset += int64(e.size)
	}
	if runSize > 0 {
		want(offset-runSize, runSize)
	}
	return dst
}

// StepDown gives the chunk in which the last count pieces that start below a chunk begin.
func (t Table) StepDown(below, count int) int {
	for len(t) > 0 && t[len(t)-entrySize:].first().chunk() >= below {
		t = t[:len(t)-entrySize]
	}
	if t.Len() <= count {
		return 0
	}
	return min(t[len(t)-count*entrySize:].first().chunk(), below-1)
}

// addLong checks too that each piece keeps to the colors that the table gives it.
func (s *Set) addLong(list List) bool {
	table, pieces, ok := list.tableAndPieces()
	if s.piece == nil {
		s.piece = new(pieceDecoder)
	}
	for ; ok && len(table) > 0; table = table.rest() {
		e := table.first()
		end := table.rest().start()
		if e.kind == pieceList {
			end = end >> chunkBits << chunkBits
		}
		end = min(end, s.highest()+1)
		if e.size > min(len(pieces), MaxPieceSize) || e.start >= end {
			return false
		}
		ok = s.addPiece(e, pieces[:e.size], end)
		pieces = pieces[e.size:]
	}
	return ok && len(pieces) == 0
}

func (s *Set) addPiece(e entry, data []byte, end uint64) bool {
	p := s.piece
	if e.kind == pieceList {
		colors, ok := p.decodeList(p.lists.colors, data, end)
		if !ok || uint64(colors[0]) < e.start || e.start%(1<<chunkBits) != 0 {
			return false
		}
		s.Add(colors)
		return true
	}
	s.expectMore(uint64(4 * e.size))
	if s.dense {
		return p.paint(s.bits[e.start/8:], e, data, end)
	}
	bitmap := p.chunk[:vectorBytes*vectorsOf(e, data)]
	defer clear(bitmap)
	if !p.paint(bitmap, e, data, end) {
		return false
	}
	s.addBitmap(bitmap, e.start/8)
	return true
}

// pieceDecoder has the buffers that pieces are decoded with.
type pieceDecoder struct {
	lists  Set
	padded []byte
	chunk  [chunkBytes]byte // all zero between uses
}

// decodeList decodes a piece that is a list of one or more colors below end, reusing buffer.
func (p *pieceDecoder) decodeList(buffer []uint32, data []byte, end uint64) (colors []uint32, ok bool) {
	d := wire.NewDecoder(data)
	list := Next(&d)
	p.lists.colors = buffer
	p.lists.keepSorted(end)
	ok = !d.Failed() && d.Left() == 0 && list.codec() != codecLong && p.lists.AddList(list)
	return p.lists.colors, ok && len(p.lists.colors) > 0
}

// vectorsOf is the length of the bitmap that a piece stands for, if it is well formed.
func vectorsOf(e entry, data []byte) int {
	if e.kind == pieceBitmap || len(data) == 0 {
		return min(len(data)/vectorBytes, chunkVectors)
	}
	return min(int(data[0]), chunkVectors)
}

// paint sets the bits of a piece that is no list in dst, whose first bit is the piece's start. It
// reports whether the piece is well formed, with colors below end.
func (p *pieceDecoder) paint(dst []byte, e entry, data []byte, end uint64) bool {
	size := vectorBytes * vectorsOf(e, data)
	stop := e.start + 8*uint64(size)
	if size == 0 || stop-vectorColors >= end || int((stop-1)>>chunkBits) != e.chunk() {
		return false
	}
	if e.kind == pieceBitmap {
		orBytes(dst[:size], data[:size])
	} else if !p.paintSparse(dst[:size], data, e.kind == pieceRuns) {
		return false
	}
	if stop > end && hasOnesFrom(dst[:size], end-e.start) {
		clear(dst[:size])
		return false
	}
	return e.kind != pieceBitmap || size == len(data)
}

func hasOnesFrom(bitmap []byte, bit uint64) bool {
	return bitmap[bit/8]>>(bit%8) != 0 || countOnesPortable(bitmap[bit/8+1:]) > 0
}
