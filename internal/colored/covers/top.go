package covers

import (
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/pager"
)

// lightCoverBlocks is the most blocks that the span of a cover within a block's size touches.
const lightCoverBlocks = 3

// TopLists finds the K largest colors of a prefix in O(1 + K/B) reads, however many it has.
// It is safe for concurrent use.
type TopLists struct{ lists *Dictionary }

// OpenTopLists opens what a TopWriter wrote with K = top.
func OpenTopLists(file *pager.File, r *pager.Reader, top int, colorLimit int64) (*TopLists, error) {
	lists, err := Open(file, r, topSection, colorLimit)
	if err != nil {
		return nil, err
	}
	lists.keep = top
	return &TopLists{lists}, nil
}

// Height is the number of levels in the directory.
func (t *TopLists) Height() int { return t.lists.Height() }

// Find fills dst with at least the K largest colors of the keys that start with prefix, or all if they are
// fewer. all is the dictionary of all keys, which answers for a light node.
func (t *TopLists) Find(r *pager.Reader, all *Dictionary, prefix []byte, dst *colorlist.Bitmap) (bound int64, err error) {
	w := newWorkspace()
	defer w.release()
	from, cover, err := t.locate(r, w, all, prefix)
	if err != nil {
		return 0, err
	}
	return t.FindBlocks(all), from.readCover(r, w, cover, dst)
}

// locate finds the prefix's full cover if that is light, and else its top list's.
func (t *TopLists) locate(r *pager.Reader, w *workspace, all *Dictionary, prefix []byte) (*Dictionary, stretch, error) {
	if !all.keysOnly {
		cover, err := all.locate(r, w, prefix, false)
		if err != nil || all.blocksOf(cover.page) <= lightCoverBlocks {
			return all, cover, err
		}
	}
	cover, err := t.lists.locate(r, w, prefix, false)
	return t.lists, cover, err
}

// FindBlocks is the most blocks that Find reads.
func (t *TopLists) FindBlocks(all *Dictionary) int64 {
	return 2*all.directory.SearchBlocks() + t.lists.coverBlocks(int64(t.lists.keep))
}
