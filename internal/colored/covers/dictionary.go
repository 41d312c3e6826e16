// Package covers is a dictionary of keys that finds the colors of all keys with a prefix. It implements
// the cover lists of the paper's section 4, and their top lists.
//
// A node of the keys' trie is merged when the lists under it are much larger than their union: the union
// is then stored too. The cover of a prefix is the lists and unions that together hold its colors, and it
// is never much larger than the answer. Each cover is one stretch of the file with its keys inside it.
// So once the directory is in memory, k colors cost one request for at most 3 + 2.5k/B blocks.
//
// The same dictionary gives the ranks of a range or a prefix in two blocks, and lists keys in order.
package covers

import (
	"math"

	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/reuse"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Dictionary maps keys to their ranks and colors. It is safe for concurrent use.
type Dictionary struct {
	runs         *pager.Section
	directory    *keytree.Tree
	longestKey   int64
	colorLimit   int64 // every color is below it
	keep         int   // lists are cut to so many of their largest colors
	hasLongLists bool  // as from format 2 on
	keysOnly     bool  // all lists are empty, and no node is merged
}

// Open opens what a Writer wrote, and pins as much of its directory as the file allows.
func Open(file *pager.File, r *pager.Reader, name string, colorLimit int64) (*Dictionary, error) {
	runs, err := file.Section(name)
	if err != nil {
		return nil, err
	}
	directory, err := keytree.Open(file, r, name+directorySuffix, directoryWidth)
	if err != nil {
		return nil, err
	}
	d := &Dictionary{runs: runs, directory: directory, colorLimit: colorLimit, keep: math.MaxInt, hasLongLists: file.FormatVersion() > 1}
	return d, runs.Params(func(params *wire.Decoder) { d.longestKey = params.Count() })
}

// OpenKeys opens what a KeysWriter wrote.
func OpenKeys(file *pager.File, r *pager.Reader, name string) (*Dictionary, error) {
	d, err := Open(file, r, name, 0)
	if err != nil {
		return nil, err
	}
	d.keysOnly = true
	return d, nil
}

// Height is the number of levels in the directory.
func (d *Dictionary) Height() int { return d.directory.Height() }

// workspace holds one query's buffers, so that the next query can use them again.
type workspace struct {
	ends  [3]keytree.Cursor // of a range, and one that walks between them
	small []keyPage
	pages [2]keyPage
	data  []byte
	key   []byte
}

var workspaces reuse.Pool[workspace]

func newWorkspace() *workspace { return workspaces.Get() }

func (w *workspace) release() { workspaces.Put(w, cap(w.data)) }
