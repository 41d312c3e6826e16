package segment

import (
	"bytes"
	"slices"

	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// list is a key with its colors, in any order.
type list struct {
	key    []byte
	colors []uint32
}

func byKey(a, b list) int { return bytes.Compare(a.key, b.key) }

// Lists gives yield some keys in rising order until it returns false. A list is good until yield returns.
type Lists = func(yield func(list) bool) error

// Recolor gives the color that another becomes, or reports that it is dropped.
type Recolor func(color uint32) (_ uint32, kept bool)

// recolored drops the keys that lose all their colors.
func recolored(source Lists, recolor Recolor) Lists {
	return func(yield func(list) bool) error {
		var kept []uint32
		return source(func(l list) bool {
			kept = kept[:0]
			for _, color := range l.colors {
				if color, ok := recolor(color); ok {
					kept = append(kept, color)
				}
			}
			return len(kept) == 0 && len(l.colors) > 0 || yield(list{l.key, kept})
		})
	}
}

// liveLists are those of the keys that start with prefix, less what is deleted.
func (p *Part) liveLists(r *pager.Reader, prefix []byte) Lists {
	all := func(yield func(list) bool) error {
		return p.Colored.EachList(r, prefix, func(key []byte, colors []uint32) bool { return yield(list{key, colors}) })
	}
	if p.Deleted.IsEmpty() {
		return all
	}
	return recolored(all, func(color uint32) (uint32, bool) { return color, !p.Deleted.Contains(uint64(color)) })
}

// liveKeys reads lists only where it takes them to tell whether a key still has a color.
func (p *Part) liveKeys(r *pager.Reader, prefix []byte) Lists {
	if !p.Deleted.IsEmpty() {
		return p.liveLists(r, prefix)
	}
	return func(yield func(list) bool) error {
		return p.Colored.EachKey(r, prefix, func(key []byte) bool { return yield(list{key: key}) })
	}
}

// EachKey gives yield the keys that start with prefix, in order, until it returns false.
func (v *View) EachKey(r *pager.Reader, prefix []byte, yield func(key []byte) bool) error {
	if v.IsOneFile() {
		return v.Parts[0].Colored.EachKey(r, prefix, yield)
	}
	var sources []Lists
	for _, p := range v.Parts {
		if p.mayHavePrefix(prefix) {
			sources = append(sources, p.liveKeys(r, prefix))
		}
	}
	return interleave(sources, byKey, func(equal []list) bool { return yield(slices.Clip(equal[0].key)) })
}

// Complete is that of [colored.Index]. Unless the view is one file it reads all the keys that start with
// prefix, counts their ranks from 0, and has no bound.
func (v *View) Complete(r *pager.Reader, prefix []byte) (ranks colored.Interval, common []byte, bound int64, err error) {
	if v.IsOneFile() {
		return v.Parts[0].Colored.Complete(r, prefix)
	}
	err = v.EachKey(r, prefix, func(key []byte) bool {
		if ranks.End == 0 {
			common = bytes.Clone(key)
		}
		common = common[:wire.SharedLen(common, key)]
		ranks.End++
		return true
	})
	return ranks, common, 0, err
}
