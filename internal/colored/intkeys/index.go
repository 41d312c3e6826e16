package intkeys

import (
	"math"
	"sync"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colored/recency"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Up to so many leaves are read as they are.
const mostDirectLeaves = 4

// Index is the open keys. It is safe for concurrent use.
type Index struct {
	leaves     *pager.Section
	directory  *keytree.Tree
	ranks      *keyed.BlockMap
	recency    *recency.List
	keys       int64
	colorLimit int64
}

// IsIn reports whether a file has this layout.
func IsIn(file *pager.File) bool { return file.Has(leavesSection) }

// Open opens an index of so many keys, and pins what the file allows.
func Open(file *pager.File, r *pager.Reader, keys, colorLimit int64, top int) (ix *Index, err error) {
	ix = &Index{keys: keys, colorLimit: colorLimit}
	ix.leaves, err = file.Section(leavesSection)
	if err != nil {
		return nil, err
	}
	ix.recency, err = recency.Open(file, r, ix.leaves.Blocks(), colorLimit, top)
	if err != nil {
		return nil, err
	}
	ix.directory, err = keytree.Open(file, r, directorySection, 1)
	if err != nil {
		return nil, err
	}
	ix.ranks, err = keyed.OpenBlockMap(file, r, ranksSection, ix.leaves.Blocks())
	return ix, err
}

// Recency is the list over the leaves.
func (ix *Index) Recency() *recency.List { return ix.recency }

// LeafBytes is the size of the keys with their lists.
func (ix *Index) LeafBytes() int64 { return ix.leaves.Size - ix.leaves.Padding }

// Height is the number of levels in the directory.
func (ix *Index) Height() int { return ix.directory.Height() }

// endBlocks is the most blocks that it takes to find and read the leaves at a range's ends.
func (ix *Index) endBlocks() int64 {
	return 2*max(ix.directory.SearchBlocks(), ix.ranks.SearchBlocks()) + 2
}

// Bound is the most blocks that the colors of a range take.
func (ix *Index) Bound() pager.Bound { return ix.recency.Bound().Plus(ix.endBlocks()) }

// TopBound is Bound for the K largest colors, if the index has their lists.
func (ix *Index) TopBound() pager.Bound { return ix.recency.TopBound().Plus(ix.endBlocks()) }

// workspace holds one query's buffers, so that the next query can use them again.
type workspace struct {
	ends   [2]keytree.Cursor
	probes [2]fusion.Probe
	wanted []int64 // leaves
	data   []byte
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// findLeaves gives the leaves that can have the keys of a span. If it is not empty there is one at least.
func (ix *Index) findLeaves(r *pager.Reader, w *workspace, keys Span) (keyed.Interval, error) {
	if keys.low > keys.high || ix.leaves.Size == 0 {
		return keyed.Interval{}, nil
	}
	w.ends[0].Target = appendStart(w.ends[0].Target[:0], keys.low, false)
	w.ends[1].Target = appendStart(w.ends[1].Target[:0], keys.high, true)
	if err := ix.directory.Seek(r, w.ends[:]); err != nil {
		return keyed.Interval{}, err
	}
	leaves := keyed.Interval{First: w.ends[0].Value()[0], End: w.ends[1].Value()[0] + 1}
	if leaves.Empty() || leaves.End > ix.leaves.Blocks() {
		return keyed.Interval{}, w.ends[0].Corrupt("a leaf is out of order or out of range")
	}
	return leaves, nil
}

// want asks for the leaves in w.wanted.
func (ix *Index) want(r *pager.Reader, w *workspace) {
	payload := ix.leaves.Payload()
	w.data = wire.Resize(w.data, len(w.wanted)*payload)
	for i, number := range w.wanted {
		r.Want(w.data[i*payload:][:payload], ix.leaves, number*int64(payload), int64(payload), "keys with their lists")
	}
}

func (w *workspace) setWanted(leaves keyed.Interval) {
	w.wanted = w.wanted[:0]
	for number := leaves.First; number < leaves.End; number++ {
		w.wanted = append(w.wanted, number)
	}
}

// leafAt opens the i-th of the wanted leaves, once they are fetched.
func (ix *Index) leafAt(w *workspace, i int) leaf {
	return openLeaf(w.data[i*ix.leaves.Payload():][:ix.leaves.Payload()])
}

func (ix *Index) malformed(number int64) error {
	return ix.leaves.Corrupt(number*int64(ix.leaves.Payload()), malformedLeaf)
}

// Colors fills dst with the colors of a span of keys, and returns the most blocks that this can take. With
// onlyTop it may leave out all but the K largest.
func (ix *Index) Colors(r *pager.Reader, keys Span, onlyTop bool, dst *colorlist.Bitmap) (bound int64, err error) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	leaves, err := ix.findLeaves(r, w, keys)
	if err != nil {
		return 0, err
	}
	return ix.fill(r, w, request{leaves, keys, keyed.Interval{End: math.MaxInt64}, onlyTop}, dst)
}

// ColorsOfRanks is Colors for ranks, which may reach past those of the keys.
func (ix *Index) ColorsOfRanks(r *pager.Reader, ranks keyed.Interval, onlyTop bool, dst *colorlist.Bitmap) (bound int64, err error) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	q := request{keys: allKeys, ranks: ranks.Within(ix.keys), onlyTop: onlyTop}
	if !q.ranks.Empty() {
		q.leaves, err = ix.ranks.Find(r, &w.probes, q.ranks)
	}
	if err != nil {
		return 0, err
	}
	return ix.fill(r, w, q, dst)
}

// request is for the entries of some leaves that have both one of the keys and one of the ranks.
type request struct {
	leaves  keyed.Interval
	keys    Span
	ranks   keyed.Interval
	onlyTop bool
}

func (ix *Index) fill(r *pager.Reader, w *workspace, q request, dst *colorlist.Bitmap) (bound int64, err error) {
	inner := keyed.Interval{First: q.leaves.First + 1, End: q.leaves.End - 1}
	direct := q.leaves.End-q.leaves.First <= mostDirectLeaves
	var between recency.Range
	if direct {
		w.setWanted(q.leaves)
	} else {
		w.wanted = append(w.wanted[:0], q.leaves.First, inner.End)
		between, err = ix.recency.Locate(r, inner)
	}
	if err != nil {
		return 0, err
	}
	ix.want(r, w)
	err = colorset.Collect(dst, func(set *colorlist.Set) error {
		set.Expect(ix.colorLimit, 0)
		if !direct {
			r.Fail(ix.recency.Add(r, between, q.onlyTop, set))
		}
		if err := r.Fetch(); err != nil {
			return err
		}
		return ix.addEntries(w, q, set)
	})
	if q.onlyTop {
		return ix.TopBound().Blocks(dst.Count()), err
	}
	return ix.Bound().Blocks(dst.Count()), err
}

func (ix *Index) addEntries(w *workspace, q request, set *colorlist.Set) error {
	for i, number := range w.wanted {
		l := ix.leafAt(w, i)
		for l.next() && l.key <= q.keys.high && l.rank < q.ranks.End {
			if l.key >= q.keys.low && l.rank >= q.ranks.First && !set.AddList(l.list) {
				return ix.malformed(number)
			}
		}
		if l.failed() {
			return ix.malformed(number)
		}
	}
	return nil
}
