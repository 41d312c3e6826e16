// Package colorset turns stored color lists into colors: for an answer, for a check, and for a dump.
package colorset

import (
	"fmt"
	"strings"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/reuse"
)

// unions are pooled apart from the buffers that wait for reads: queries that share a round then decode
// into one union in turn, and it stays in the processor's cache.
var unions reuse.Pool[colorlist.Union]

// NewUnion gives an empty union. The caller must Release it.
func NewUnion() *colorlist.Union {
	u := unions.Get()
	u.Expect(0, 0)
	return u
}

// Release lets another query use a union's buffers.
func Release(u *colorlist.Union) { unions.Put(u, u.Short.Bytes()) }

// Collect fills dst with the colors that fill adds to an empty set.
func Collect(dst *colorlist.Bitmap, fill func(*colorlist.Set) error) error {
	u := NewUnion()
	defer Release(u)
	if err := fill(&u.Short); err != nil {
		return err
	}
	u.Write(dst, colorlist.Everything) // a set has no list that is yet to be decoded
	return nil
}

// Decode decodes a list into set, and reports whether it is well formed.
func Decode(set *colorlist.Set, list colorlist.List, colorLimit int64) (colors []uint32, ok bool) {
	set.Expect(colorLimit, 0)
	ok = set.AddList(list)
	colors = set.Sorted()
	return colors, ok && (colorLimit > 0 || len(colors) == 0)
}

// Columns names the columns of a dump whose rows are Rows.
func Columns(first string) []string { return []string{first, "codec", "colors", "first colors"} }

// Row shows a list in a dump, after the cell that says whose it is.
func Row(first outline.Cell, list colorlist.List, colors []uint32) []outline.Cell {
	const shown = 6
	text := strings.Trim(fmt.Sprint(colors[:min(len(colors), shown)]), "[]")
	if len(colors) > shown {
		text += " ..."
	}
	return []outline.Cell{first, outline.Text(list.Codec()), outline.Number(len(colors)), outline.Text(text)}
}
