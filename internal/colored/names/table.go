// Package names stores a name for each color, and keeps none of them in memory. It is no part of the
// paper, whose colors are numbers. A name costs two rounds, for its group's offsets and for the group;
// many groups share those rounds.
package names

import (
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Table is the names in an open file. It is safe for concurrent use.
type Table struct {
	names, offsets *pager.Section
	count          int64
}

// Open returns nil if the file's colors have no names.
func Open(file *pager.File) (*Table, error) {
	if !file.Has(namesSection) {
		return nil, nil
	}
	names, err := file.Section(namesSection)
	if err != nil {
		return nil, err
	}
	offsets, err := file.Section(nameOffsetsSection)
	if err != nil {
		return nil, err
	}
	t := &Table{names: names, offsets: offsets}
	return t, names.Params(func(d *wire.Decoder) {
		t.count = d.Count()
		if offsets.Size != (t.groups()+1)*offsetSize {
			d.Fail()
		}
	})
}

func (t *Table) groups() int64 { return (t.count + namesPerGroup - 1) / namesPerGroup }

// Count is the number of names.
func (t *Table) Count() int64 { return t.count }

// readGroup reads the names of one group for Check or Describe. They lie from start up to end.
func (t *Table) readGroup(a *pager.Audit, group, start, end int64, visit func(color int64, name []byte)) {
	d := wire.NewDecoder(a.Bytes(t.names, start, end-start))
	var name []byte
	for color := group * namesPerGroup; color < min((group+1)*namesPerGroup, t.count); color++ {
		name = d.Key(name)
		visit(color, name)
	}
	a.Require(!d.Failed() && d.Left() == 0, t.names, start, "a group of names is malformed")
}

// readOffset reads where a group starts, for Check or Describe.
func (t *Table) readOffset(a *pager.Audit, group int64) int64 {
	return int64(wire.Word(a.Bytes(t.offsets, group*offsetSize, offsetSize), 0))
}
