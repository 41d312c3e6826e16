package colored

import (
	"encoding/binary"
	"iter"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// The names section holds the colors' names in color order, front-coded in groups that each start
// afresh. Its parameter is their number. The offsets section has a uint64 for the start of each
// group, and one for the end of the last.
const (
	namesSection       = "names"
	nameOffsetsSection = "name-offsets"
	namesPerGroup      = 64
	offsetSize         = 8
)

// WriteNames stores the name of each color from 0 to count-1.
func WriteNames(file *pager.Writer, count int, name func(color int) []byte) {
	names, offsets := file.Section(namesSection), file.Section(nameOffsetsSection)
	names.Params = wire.AppendCount(nil, count)
	var record, previous []byte
	for color := range count {
		if color%namesPerGroup == 0 {
			offsets.Append(binary.LittleEndian.AppendUint64(record[:0], uint64(names.Len())))
			previous = nil
		}
		current := name(color)
		record = wire.AppendKey(record[:0], current, wire.SharedLen(previous, current))
		names.Append(record)
		previous = current
	}
	offsets.Append(binary.LittleEndian.AppendUint64(record[:0], uint64(names.Len())))
}

// Names turns colors into their names. It keeps none of them in memory.
type Names struct {
	names, offsets *pager.Section
	count          int64
}

// OpenNames returns nil if the file's colors have no names.
func OpenNames(file *pager.File) (n *Names, err error) {
	if !file.Has(namesSection) {
		return nil, nil
	}
	n = new(Names)
	if n.names, err = file.Section(namesSection); err != nil {
		return nil, err
	}
	if n.offsets, err = file.Section(nameOffsetsSection); err != nil {
		return nil, err
	}
	return n, n.names.Params(func(d *wire.Decoder) {
		if n.count = d.Count(); n.offsets.Size != ((n.count+namesPerGroup-1)/namesPerGroup+1)*offsetSize {
			d.Fail()
		}
	})
}

// nameGroup is a group with the colors that are wanted of it, in rising order.
type nameGroup struct {
	colors []uint32
	offset int64
	data   []byte
}

// Count is the number of names.
func (n *Names) Count() int64 { return n.count }

// Visit gives yield each color with its name, which is good until yield returns. It reads the
// names of many colors in two rounds.
func (n *Names) Visit(r *pager.Reader, colors iter.Seq[uint32], yield func(color uint32, name []byte) bool) error {
	const groupsAtOnce = 128
	var groups []nameGroup
	var previous uint32
	for color := range colors {
		if int64(color) >= n.count {
			return fault.Invalid("color %d has no name: the index has %d colors", color, n.count)
		}
		if len(groups) == 0 || color <= previous || color/namesPerGroup != previous/namesPerGroup {
			if len(groups) == groupsAtOnce {
				if more, err := n.visitGroups(r, groups, yield); !more {
					return err
				}
				groups = groups[:0]
			}
			groups = append(groups, nameGroup{})
		}
		last := &groups[len(groups)-1]
		last.colors, previous = append(last.colors, color), color
	}
	_, err := n.visitGroups(r, groups, yield)
	return err
}

func (n *Names) visitGroups(r *pager.Reader, groups []nameGroup, yield func(uint32, []byte) bool) (more bool, err error) {
	for i, g := range groups {
		groups[i].data = r.Want(nil, n.offsets, int64(g.colors[0]/namesPerGroup)*offsetSize, 2*offsetSize, "name offsets")
	}
	if err := r.Fetch(); err != nil {
		return false, err
	}
	for i, g := range groups {
		start, end := int64(binary.LittleEndian.Uint64(g.data)), int64(binary.LittleEndian.Uint64(g.data[offsetSize:]))
		groups[i].offset, groups[i].data = start, r.Want(nil, n.names, start, end-start, "names")
	}
	if err := r.Fetch(); err != nil {
		return false, err
	}
	var name []byte
	for _, g := range groups {
		d := wire.NewDecoder(g.data)
		name = name[:0]
		decoded := 0
		for _, color := range g.colors {
			for ; decoded <= int(color%namesPerGroup); decoded++ {
				name = d.Key(name)
			}
			if d.Failed() {
				return false, n.names.Corrupt(g.offset, "the name of color %d is malformed", color)
			}
			if !yield(color, name[:len(name):len(name)]) {
				return false, nil
			}
		}
	}
	return true, nil
}
