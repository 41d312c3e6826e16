package segment

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/extsort"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// Output is one file in the making.
type Output struct {
	*Schema
	File     *pager.Writer
	Memory   int // what may be live at once
	Progress Progress

	extent extent
}

// contents is what goes into a segment: points, or else the rest.
type contents struct {
	points  func(yield func(layout.Point) bool) error
	lists   []Lists
	pairs   int64 // about how many the lists have, or 0 if they report their own progress
	colors  *roaring64.Bitmap
	members Members
}

func (v *View) contents(r *pager.Reader) contents {
	c := contents{colors: v.Colors(), members: v.Members(r)}
	c.points = func(yield func(layout.Point) bool) error {
		_, err := v.Report(r, allPoints, yield)
		return err
	}
	for _, p := range v.Parts {
		if p.Colored != nil {
			c.lists = append(c.lists, p.liveLists(r, nil))
			c.pairs += p.Colored.Pairs
		}
	}
	return c
}

// MergeSegments makes the output a segment with all that is live in a view, and reports whether that is anything.
func (o *Output) MergeSegments(ctx context.Context, r *pager.Reader, name string, v *View) (some bool, err error) {
	return o.writeSegment(ctx, name, v.contents(r))
}

func (o *Output) writeSegment(ctx context.Context, name string, c contents) (some bool, err error) {
	o.extent.name = name
	if o.Points {
		some, err = o.writePoints(ctx, c)
	} else if some = !c.colors.IsEmpty(); some {
		err = o.writeColored(ctx, c)
	}
	if err != nil || !some {
		return false, err
	}
	section := o.File.Section(extentSection)
	section.Params = o.extent.encode()
	if !o.Points {
		c.colors.RunOptimize()
		section.Append(AppendSet(nil, c.colors))
	}
	// Opening reads the colors. In the front they cost no round, but many would take the directories' place.
	const mostInFront = 64 << 10
	if section.Len() <= mostInFront {
		section.Resident(0)
	}
	o.WriteMeta(o.File)
	return true, nil
}

func (o *Output) writeColored(ctx context.Context, c contents) error {
	if o.Named {
		if err := o.writeMembers(ctx, c.members); err != nil {
			return err
		}
	}
	return o.writeLists(ctx, c, int64(c.colors.Maximum())+1)
}

func (o *Output) writePoints(ctx context.Context, c contents) (some bool, err error) {
	config := o.Structures.ThreeSided
	config.Memory = o.Memory
	w := NewPointWriter(o.File, config)
	defer w.Close()
	low, high := layout.Point{X: math.MaxUint64, ID: math.MaxUint64}, layout.Point{}
	var failure error
	err = c.points(func(p layout.Point) bool {
		low = layout.Point{X: min(low.X, p.X), ID: min(low.ID, p.ID)}
		high = layout.Point{X: max(high.X, p.X), ID: max(high.ID, p.ID)}
		failure = w.Add(p)
		return failure == nil
	})
	if err := cmp.Or(err, failure); err != nil {
		return false, err
	}
	o.extent = extent{name: o.extent.name, first: xKey(low.X), last: xKey(high.X), lowID: low.ID, highID: high.ID}
	return low.X <= high.X, w.Finish(ctx, o.Progress)
}

// writeLists unites the lists of equal keys.
func (o *Output) writeLists(ctx context.Context, c contents, colorLimit int64) error {
	config := o.Structures
	config.ColorLimit = colorLimit
	config.Memory = o.Memory / 2
	config.ThreeSided.Memory = o.Memory
	config.Progress = o.Progress.Stage("placing")
	w := colored.NewWriter(o.File, config)
	defer w.Close()
	var set colorlist.Set
	var failure error
	var keys, pairs int64
	err := interleave(c.lists, byKey, func(equal []list) bool {
		set.Expect(colorLimit, 0)
		for _, l := range equal {
			if len(l.colors) > 0 && int64(slices.Max(l.colors)) >= colorLimit {
				failure = fmt.Errorf("%w: the key %.60q has a color that its file does not list", fault.ErrCorrupt, l.key)
				return false
			}
			set.Add(l.colors)
			pairs += int64(len(l.colors))
		}
		key := equal[0].key
		if keys == 0 {
			o.extent.first = bytes.Clone(bounded(key))
		}
		o.extent.last = append(o.extent.last[:0], bounded(key)...)
		failure = w.AddSet(key, &set)
		keys++
		if keys%4096 == 0 {
			if c.pairs > 0 {
				o.Progress("merging", min(pairs, c.pairs), c.pairs)
			}
			failure = cmp.Or(failure, o.File.Space().Err(ctx))
		}
		return failure == nil
	})
	if err := cmp.Or(err, failure); err != nil {
		return err
	}
	return w.Finish(ctx)
}

// writeMembers stores the names both ways, and the stamps.
func (o *Output) writeMembers(ctx context.Context, members Members) error {
	names := colored.NewNameWriter(o.File)
	index := nameIndexWriter{sorter: extsort.NewSorter(o.File.Space(), o.Memory/2)}
	defer index.sorter.Close()
	var stamps *pager.SectionWriter
	var stamp [stampSize]byte
	var failure error
	err := members(func(m Member) bool {
		if m.Stamp != 0 && stamps == nil {
			stamps = o.File.Section(stampsSection)
			for range index.names {
				stamps.Append(stamp[:])
			}
		}
		if stamps != nil {
			stamps.Append(binary.LittleEndian.AppendUint64(stamp[:0], m.Stamp))
		}
		names.Add(m.Name)
		failure = index.add(m.Name)
		return failure == nil
	})
	if err := cmp.Or(err, failure); err != nil {
		return err
	}
	names.Finish()
	return index.finish(ctx, o.File)
}
