package covers

import (
	"bytes"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const (
	// smallRangeBlocks is within the bound of any range and of its top, which is 2 + 4 at the least.
	smallRangeBlocks = 6
	mostSmallPages   = 64
)

// FillIfSmall fills dst with the colors of the keys from low to high, if the directory shows that their own
// lists fit a few blocks. That takes one round. Otherwise it is Between, and reports false.
func (d *Dictionary) FillIfSmall(r *pager.Reader, low, high []byte, dst *colorlist.Bitmap) (ranks keyed.Interval, filled bool, err error) {
	w := newWorkspace()
	defer w.release()
	aimAtRange(w, low, high, markAfterKey)
	w.ends[2].Target = append(w.ends[2].Target[:0], w.ends[0].Target...)
	if err := d.directory.Seek(r, w.ends[:]); err != nil {
		return keyed.Interval{}, false, err
	}
	small, err := d.findSmallPages(r, w)
	if err != nil {
		return keyed.Interval{}, false, err
	}
	if !small {
		ranks, err = d.countRanks(r, w, low, func(key []byte) bool { return bytes.Compare(key, high) <= 0 })
		return ranks, false, err
	}
	for i := range w.small {
		p := &w.small[i]
		p.data = r.Want(p.data, d.runs, p.offset, p.size, "the keys' own lists")
	}
	if err := r.Fetch(); err != nil {
		return keyed.Interval{}, false, err
	}
	return keyed.Interval{}, true, d.uniteSmallPages(w, low, high, dst)
}

// findSmallPages walks the third cursor to the second, and gathers the pages of keys on the way. It gives up
// once they are too many, or the next entry is not in memory.
func (d *Dictionary) findSmallPages(r *pager.Reader, w *workspace) (small bool, err error) {
	c, resident := &w.ends[2], d.directory.SearchBlocks() == 0
	w.small = w.small[:0]
	blocks, lastBlock := int64(0), int64(-1)
	for range mostSmallPages {
		order := bytes.Compare(c.Key(), w.ends[1].Key())
		if order > 0 {
			return true, nil
		}
		if p := pageOf(c.Value()); p.size > 0 && markOf(c.Key()) != markMerged {
			blocks += d.blocksOf(p)
			if d.runs.BlockAt(p.offset) == lastBlock {
				blocks--
			}
			lastBlock = d.runs.BlockAt(p.end() - 1)
			w.addSmallPage(p, c.Key())
		}
		if blocks > smallRangeBlocks || order < 0 && !resident && !c.HasNextInLeaf() {
			return false, nil
		}
		if order == 0 {
			return true, nil
		}
		if moved, err := c.Next(r); !moved {
			return false, err
		}
	}
	return false, nil
}

func (w *workspace) addSmallPage(p page, position []byte) {
	if w.small == nil {
		w.small = make([]keyPage, 0, mostSmallPages)
	}
	w.small = w.small[:len(w.small)+1]
	added := &w.small[len(w.small)-1]
	added.page = p
	added.label, added.mark = splitPosition(added.label[:0], position)
}

func (d *Dictionary) uniteSmallPages(w *workspace, low, high []byte, dst *colorlist.Bitmap) error {
	u := colorset.NewUnion()
	defer colorset.Release(u)
	var size int64
	for _, p := range w.small {
		size += p.size
	}
	u.Expect(d.colorLimit, size/4)
	for _, p := range w.small {
		w.key = append(w.key[:0], p.label...)
		for items := wire.NewDecoder(p.data); items.Left() > 0; {
			w.key = items.Key(w.key)
			list := colorlist.Next(&items)
			within := bytes.Compare(low, w.key) <= 0 && bytes.Compare(w.key, high) <= 0
			if items.Failed() || within && !u.AddList(list) {
				return d.runs.Corrupt(p.offset, malformedItem)
			}
		}
	}
	if !u.Write(dst, colorlist.Everything) {
		return d.runs.Corrupt(w.small[0].offset, malformedItem)
	}
	return nil
}
