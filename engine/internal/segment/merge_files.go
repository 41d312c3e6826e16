package segment

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"math/bits"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/extsort"
	"github.com/tinct/tinct/internal/numbering"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// Input is an index to merge, with a reader for it.
type Input struct {
	View   *View
	Reader *pager.Reader
}

// MergeFiles makes the output a plain file of all that is live in some indexes, as a build of their data in
// this order would. So named colors get new numbers.
func (o *Output) MergeFiles(ctx context.Context, inputs []Input) (err error) {
	each := make([]contents, len(inputs))
	for i, in := range inputs {
		if err := in.Reader.Err(); err != nil {
			return err
		}
		each[i] = in.View.contents(in.Reader)
	}
	var colorLimit int64
	switch {
	case o.Points:
		_, err = o.writePoints(ctx, join(each))
		return err
	case o.Text && o.Named:
		colorLimit, err = o.numberInOrder(each)
	case o.Named:
		colorLimit, err = o.numberByName(ctx, each)
	default:
		colorLimit = highestLimit(inputs)
	}
	if err != nil {
		return err
	}
	return o.writeLists(ctx, join(each), colorLimit)
}

func join(each []contents) (all contents) {
	for _, c := range each {
		all.lists = append(all.lists, c.lists...)
		all.pairs += c.pairs
	}
	all.points = func(yield func(layout.Point) bool) error {
		wanted := true
		for _, c := range each {
			err := c.points(func(p layout.Point) bool {
				wanted = yield(p)
				return wanted
			})
			if err != nil || !wanted {
				return err
			}
		}
		return nil
	}
	return all
}

func highestLimit(inputs []Input) (limit int64) {
	for _, in := range inputs {
		for _, p := range in.View.Parts {
			limit = max(limit, p.Colored.ColorLimit())
		}
	}
	return limit
}

// recolor gives each color of the lists a new number, by its place among the colors.
func (c *contents) recolor(number func(place uint32) uint32) {
	placeOf := placesIn(c.colors)
	for i, source := range c.lists {
		c.lists[i] = recolored(source, func(color uint32) (uint32, bool) {
			place, ok := placeOf(color)
			if !ok {
				return 0, false
			}
			return number(place), true
		})
	}
}

// placesIn gives each color of a set the number of those below it. It takes under 2 bits for each number up to
// the largest, which suits the colors that are handed out for names.
func placesIn(set *roaring64.Bitmap) Recolor {
	if set.IsEmpty() {
		return func(uint32) (uint32, bool) { return 0, false }
	}
	words := make([]uint64, set.Maximum()/64+1)
	for colors := set.Iterator(); colors.HasNext(); {
		color := colors.Next()
		words[color/64] |= 1 << (color % 64)
	}
	before := make([]uint32, len(words))
	for i := range len(words) - 1 {
		before[i+1] = before[i] + uint32(bits.OnesCount64(words[i]))
	}
	return func(color uint32) (uint32, bool) {
		i, bit := int(color/64), uint64(1)<<(color%64)
		if i >= len(words) || words[i]&bit == 0 {
			return 0, false
		}
		return before[i] + uint32(bits.OnesCount64(words[i]&(bit-1))), true
	}
}

// numberInOrder puts each input's documents after those of the one before.
func (o *Output) numberInOrder(each []contents) (count int64, err error) {
	names := colored.NewNameWriter(o.File)
	for i := range each {
		first := uint32(count)
		count += int64(each[i].colors.GetCardinality())
		if count > numbering.MaxNames {
			return 0, numbering.TooManyNames()
		}
		each[i].recolor(func(place uint32) uint32 { return first + place })
		err := each[i].members(func(m Member) bool {
			names.Add(m.Name)
			return true
		})
		if err != nil {
			return 0, err
		}
	}
	names.Finish()
	return count, nil
}

// numberByName makes one color of equal names, and numbers them in byte order.
func (o *Output) numberByName(ctx context.Context, each []contents) (count int64, err error) {
	sorter := extsort.NewSorter(o.File.Space(), o.Memory)
	defer sorter.Close()
	var total uint64
	for _, c := range each {
		total += c.colors.GetCardinality()
	}
	numbers := make([]uint32, total) // of the inputs' colors, end to end
	for i := range each {
		own := numbers[sorter.Len():]
		each[i].recolor(func(place uint32) uint32 { return own[place] })
		var failure error
		var origin [8]byte
		err := each[i].members(func(m Member) bool {
			failure = sorter.Add(m.Name, binary.LittleEndian.AppendUint64(origin[:0], uint64(sorter.Len())))
			return failure == nil
		})
		if err := cmp.Or(err, failure); err != nil {
			return 0, err
		}
	}
	names := colored.NewNameWriter(o.File)
	var last []byte
	err = sorter.Drain(ctx, func(name, origin []byte) error {
		if count == 0 || !bytes.Equal(name, last) {
			names.Add(name)
			last = append(last[:0], name...)
			count++
		}
		if count > numbering.MaxNames {
			return numbering.TooManyNames()
		}
		numbers[binary.LittleEndian.Uint64(origin)] = uint32(count - 1)
		return nil
	})
	names.Finish()
	return count, err
}
