package names

import (
	"encoding/binary"
	"iter"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const (
	// Groups are read in batches that double in size, so a caller that stops early has wasted little.
	firstBatch, largestBatch = 128, 2048
	// maxRoundBytes of names are held at a time, or one group if that is larger.
	maxRoundBytes = 2 << 20
)

// wantedGroup is a group of which some names are wanted.
type wantedGroup struct {
	number int64
	wanted uint64 // a bit for each of its names
	start  int64
	size   int64
	data   []byte
}

// visitor is one call of Visit. It reuses its buffers from batch to batch.
type visitor struct {
	*Table
	reader       *pager.Reader
	yield        func(color uint32, name []byte) bool
	buffer, name []byte
}

// Visit gives yield each color with its name, which is good until yield returns. It reads the
// names of many colors in two rounds.
func (t *Table) Visit(r *pager.Reader, colors iter.Seq[uint32], yield func(color uint32, name []byte) bool) error {
	v := visitor{Table: t, reader: r, yield: yield}
	batchSize := firstBatch
	var batch []wantedGroup
	var previous uint32
	for color := range colors {
		if int64(color) >= t.count {
			return fault.Invalid("color %d has no name: the index has %d colors", color, t.count)
		}
		if len(batch) == 0 || color <= previous || color/namesPerGroup != previous/namesPerGroup {
			if len(batch) == batchSize {
				if more, err := v.visitBatch(batch); !more {
					return err
				}
				batch = batch[:0]
				batchSize = min(2*batchSize, largestBatch)
			}
			batch = append(batch, wantedGroup{number: int64(color / namesPerGroup)})
		}
		batch[len(batch)-1].wanted |= 1 << (color % namesPerGroup)
		previous = color
	}
	_, err := v.visitBatch(batch)
	return err
}

func (v *visitor) visitBatch(batch []wantedGroup) (more bool, err error) {
	if err := v.locate(batch); err != nil {
		return false, err
	}
	for len(batch) > 0 {
		count, err := v.readSome(batch)
		if err != nil {
			return false, err
		}
		for _, g := range batch[:count] {
			if more, err := v.visitGroup(g); !more {
				return false, err
			}
		}
		batch = batch[count:]
	}
	return true, nil
}

// locate reads where each group lies.
func (v *visitor) locate(batch []wantedGroup) error {
	const bothEnds = 2 * offsetSize
	v.buffer = wire.Resize(v.buffer, bothEnds*len(batch))
	for i, g := range batch {
		batch[i].data = v.reader.Want(v.buffer[i*bothEnds:], v.offsets, g.number*offsetSize, bothEnds, "name offsets")
	}
	if err := v.reader.Fetch(); err != nil {
		return err
	}
	for i, g := range batch {
		start, end := binary.LittleEndian.Uint64(g.data), binary.LittleEndian.Uint64(g.data[offsetSize:])
		if start > end || end > uint64(v.names.Size) {
			return v.offsets.Corrupt(g.number*offsetSize, "a group of names lies outside their section")
		}
		batch[i].start = int64(start)
		batch[i].size = int64(end - start)
	}
	return nil
}

// readSome reads as many groups from the front of batch as one round may hold.
func (v *visitor) readSome(batch []wantedGroup) (count int, err error) {
	var total int64
	for count < len(batch) && (count == 0 || total+batch[count].size <= maxRoundBytes) {
		total += batch[count].size
		count++
	}
	v.buffer = wire.Resize(v.buffer, int(total))
	free := v.buffer
	for i, g := range batch[:count] {
		batch[i].data = v.reader.Want(free, v.names, g.start, g.size, "names")
		free = free[g.size:]
	}
	return count, v.reader.Fetch()
}

func (v *visitor) visitGroup(g wantedGroup) (more bool, err error) {
	d := wire.NewDecoder(g.data)
	name := v.name[:0]
	color := uint32(g.number * namesPerGroup)
	for wanted := g.wanted; wanted != 0; wanted >>= 1 {
		name = d.Key(name)
		if d.Failed() {
			return false, v.names.Corrupt(g.start, "the name of color %d is malformed", color)
		}
		if wanted&1 != 0 && !v.yield(color, name[:len(name):len(name)]) {
			return false, nil
		}
		color++
	}
	v.name = name
	return true, nil
}
