package segment

import (
	"math"
	"slices"

	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/colored/search"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/reuse"
	"github.com/tinct/tinct/pager"
)

// question is a query for one part: a search, or else a range.
type question struct {
	search *boolean.Query
	keys   colored.Range
}

func (q question) concerns(p *Part) bool {
	if q.search == nil {
		return q.keys.ByRank || p.mayHaveBetween(q.keys.Low, q.keys.High)
	}
	for i := range q.search.Nodes {
		n := &q.search.Nodes[i]
		if n.Operator == boolean.Match && (p.mayHaveBetween(n.Key, n.Key) || n.Prefix && p.mayHavePrefix(n.Key)) {
			return true
		}
	}
	return false
}

// fill gives the answer with deleted colors.
func (q question) fill(r *pager.Reader, p *Part, dst *colorlist.Bitmap) (bound int64, err error) {
	if q.search == nil {
		return p.Colored.FillRange(r, q.keys, dst)
	}
	return p.Colored.Search(r, q.search, dst)
}

// largest gives the k largest with deleted colors.
func (q question) largest(r *pager.Reader, p *Part, k int, spare *colorlist.Bitmap) (top []uint32, bound int64, err error) {
	if q.search != nil {
		return p.Colored.SearchTop(r, q.search, k)
	}
	q.keys.Top = k
	bound, err = q.fill(r, p, spare)
	return spare.AppendLargest(nil, k), bound, err
}

// workspace holds one query's buffers, so that the next can use them again.
type workspace struct {
	answers []colorlist.Bitmap // one for each part
	spare   colorlist.Bitmap
	union   colorlist.Union
}

var workspaces reuse.Pool[workspace]

func (v *View) newWorkspace() *workspace {
	w := workspaces.Get()
	for len(w.answers) < len(v.Parts) {
		w.answers = append(w.answers, colorlist.Bitmap{})
	}
	return w
}

func (w *workspace) release() {
	bytes := 0
	for i := range w.answers {
		bytes += w.answers[i].Bytes()
	}
	workspaces.Put(w, bytes)
}

const anyColor = 1 << 32

// fillLive leaves the answer of part i, less its deleted colors, in w.answers[i].
func (v *View) fillLive(r *pager.Reader, w *workspace, i int, q question) (bound int64, err error) {
	p, answer := v.Parts[i], &w.answers[i]
	bound, err = q.fill(r, p, answer)
	if err != nil || p.Deleted.IsEmpty() {
		return bound, err
	}
	w.union.Expect(anyColor, 0)
	w.union.AddBitmap(&p.hidden)
	w.union.WriteOthers(&w.spare, colorlist.Scope{Candidates: answer, EndChunk: colorlist.Chunks})
	*answer, w.spare = w.spare, *answer
	return bound, nil
}

// unite fills dst with the union of the parts' answers, whose reads share their rounds.
func (v *View) unite(r *pager.Reader, q question, dst *colorlist.Bitmap) (bound int64, err error) {
	if v.IsOneFile() {
		return q.fill(r, v.Parts[0], dst)
	}
	return v.uniteMany(r, q, dst)
}

func (v *View) uniteMany(r *pager.Reader, q question, dst *colorlist.Bitmap) (bound int64, err error) {
	w := v.newWorkspace()
	defer w.release()
	err = r.Together(len(v.Parts), len(v.Parts), func(i int) error {
		w.answers[i].Reset()
		if !q.concerns(v.Parts[i]) {
			return nil
		}
		blocks, err := v.fillLive(r, w, i, q)
		bound += blocks
		return err
	})
	if err != nil {
		return 0, err
	}
	w.union.Expect(anyColor, 0)
	for i := range v.Parts {
		w.union.AddBitmap(&w.answers[i])
	}
	w.union.Write(dst, colorlist.Everything)
	return bound, nil
}

// FillRange fills dst with the colors of a range, and returns the most blocks that this can take. Only a view
// that is one file has ranks.
func (v *View) FillRange(r *pager.Reader, keys colored.Range, dst *colorlist.Bitmap) (bound int64, err error) {
	return v.unite(r, question{keys: keys}, dst)
}

// joinsParts reports whether a color may match only by keys from several parts.
func (v *View) joinsParts(q *boolean.Query) bool {
	return v.Scattered && len(v.Parts) > 1 && q.Nodes[q.Root].Operator != boolean.Match
}

// Search fills dst with the colors that match a query, and returns the most blocks that this can take.
func (v *View) Search(r *pager.Reader, q *boolean.Query, dst *colorlist.Bitmap) (bound int64, err error) {
	if !v.joinsParts(q) {
		return v.unite(r, question{search: q}, dst)
	}
	var term boolean.Query
	return colored.SearchBy(r, q, dst, func(r *pager.Reader, key []byte, exact bool, dst *colorlist.Bitmap) (int64, error) {
		term.SetTerm(key, !exact)
		return v.unite(r, question{search: &term}, dst)
	})
}

// SearchTop is Search for the k largest colors, the largest first.
func (v *View) SearchTop(r *pager.Reader, q *boolean.Query, k int) (top []uint32, bound int64, err error) {
	if !v.joinsParts(q) {
		return v.largest(r, question{search: q}, k)
	}
	var all colorlist.Bitmap
	bound, err = v.Search(r, q, &all)
	return all.AppendLargest(nil, k), bound, err
}

// RangeTop is FillRange for the k largest colors, the largest first.
func (v *View) RangeTop(r *pager.Reader, keys colored.Range, k int) (top []uint32, bound int64, err error) {
	return v.largest(r, question{keys: keys}, k)
}

func (v *View) largest(r *pager.Reader, q question, k int) (top []uint32, bound int64, err error) {
	w := v.newWorkspace()
	defer w.release()
	err = r.Together(len(v.Parts), len(v.Parts), func(i int) error {
		if !q.concerns(v.Parts[i]) {
			return nil
		}
		own, blocks, err := v.largestLive(r, w, i, q, k)
		top = append(top, own...)
		bound += blocks
		return err
	})
	slices.Sort(top)
	slices.Reverse(top)
	top = slices.Compact(top)
	return top[:min(k, len(top))], bound, err
}

// largestLive falls back on a part's whole answer where deletes leave too few of its largest.
func (v *View) largestLive(r *pager.Reader, w *workspace, i int, q question, k int) (top []uint32, bound int64, err error) {
	p := v.Parts[i]
	if p.Deleted.IsEmpty() {
		return q.largest(r, p, k, &w.answers[i])
	}
	asked := q.withReserve(r, p, k)
	top, bound, err = q.largest(r, p, asked, &w.answers[i])
	isWhole := len(top) < asked
	top = slices.DeleteFunc(top, p.hidden.Contains)
	if err != nil || isWhole || len(top) >= k {
		return top, bound, err
	}
	more, err := v.fillLive(r, w, i, q)
	return w.answers[i].AppendLargest(nil, k), bound + more, err
}

// withReserve is how many to ask a part for, so that k are likely to be left after its deletes. Some more than k
// cost about the same.
func (q question) withReserve(r *pager.Reader, p *Part, k int) int {
	const largeReserve = 4096
	stored, reserve := p.Colored.StoredTop, k
	switch {
	case q.search != nil && stored/2 < k && search.AreRoundsDear(r.Prices()):
		// A stored list with little to spare would often cost a second round, and passing it over costs only bytes.
		reserve = int(min(p.Deleted.GetCardinality(), uint64(max(k, largeReserve))))
	case k <= stored:
		return stored
	}
	return k + min(reserve, math.MaxInt-k)
}
