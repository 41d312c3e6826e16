package collection

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/fault"
)

// Tx is some changes that take effect together, in the order in which they were made. Nobody sees them before
// Commit. It may be of any size, and is not safe for concurrent use. End it with Commit or Rollback.
//
// A change that is refused with [engine.ErrInvalid] leaves the transaction as it was. Any other error rolls it back.
type Tx struct {
	collection *Collection
	ctx        context.Context
	err        error // why it takes no more changes
	label      []byte
	readText   func(name string, text io.Reader, add func([]byte) error) error

	// The changes since the last step. The output is nil if there are none.
	out     *segment.Output
	draft   *segment.Draft
	deleted []string // names

	base      *version // what the steps stand on; nil before the first
	steps     []step
	nextColor int64
	missing   [][]byte
}

var errTxEnded = fmt.Errorf("the transaction is %w", engine.ErrClosed)

// Begin starts a transaction, whose work ends early if ctx does. Several may be open at once.
func (c *Collection) Begin(ctx context.Context) *Tx {
	if ctx == nil {
		return &Tx{err: fault.ErrNilContext}
	}
	return &Tx{collection: c, ctx: ctx}
}

// AddText adds a document in UTF-8. It replaces the one that has this name, and keeps its color.
func (t *Tx) AddText(name string, text io.Reader) error { return t.AddStamped(name, text, 0) }

// AddStamped is AddText with a number that [Snapshot.Stamps] gives back, such as a hash of a file's size and time.
func (t *Tx) AddStamped(name string, text io.Reader, stamp uint64) error {
	if err := t.begin(Text, true); err != nil {
		return err
	}
	t.label = append(t.label[:0], name...)
	if err := t.collection.schema.CheckName(t.label); err != nil {
		return err
	}
	return t.addText(name, text, stamp)
}

// AddNumberedText is AddText for a collection that is [Schema].Numbered.
func (t *Tx) AddNumberedText(color uint32, text io.Reader) error {
	if err := t.begin(Text, false); err != nil {
		return err
	}
	t.label = segment.NumberLabel(t.label[:0], uint64(color))
	return t.addText(fmt.Sprint("number ", color), text, 0)
}

func (t *Tx) addText(name string, text io.Reader, stamp uint64) error {
	if text == nil {
		return fault.Invalid("document %q has a nil reader", name)
	}
	if t.readText == nil {
		t.readText = t.collection.schema.NewTextReader()
	}
	provisional := t.draft.Claim(t.label, stamp)
	return t.end(t.readText(name, text, func(piece []byte) error { return t.draft.AddKeys(piece, provisional) }))
}

// AddPair gives a color one more key, in a collection that is [Schema].Numbered. To replace a color's keys, delete
// it first. It copies key.
func (t *Tx) AddPair(key []byte, color uint32) error {
	if err := t.begin(Pairs, false); err != nil {
		return err
	}
	t.label = segment.NumberLabel(t.label[:0], uint64(color))
	return t.addPair(key, t.label)
}

// AddNamedPair is AddPair for a color that has a name. It copies both.
func (t *Tx) AddNamedPair(key, name []byte) error {
	if err := t.begin(Pairs, true); err != nil {
		return err
	}
	if err := t.collection.schema.CheckName(name); err != nil {
		return err
	}
	return t.addPair(key, name)
}

func (t *Tx) addPair(key, label []byte) error {
	if err := t.collection.schema.CheckKey(key); err != nil {
		return err
	}
	return t.end(t.draft.AddKeys(key, t.draft.Claim(label, 0)))
}

// AddPoint adds a point. Several may have one id. To move a point, delete its id first.
func (t *Tx) AddPoint(point engine.Point) error {
	if err := t.begin(Points, false); err != nil {
		return err
	}
	placed, err := t.collection.schema.Place(point.X, point.Y, point.ID)
	if err != nil {
		return err
	}
	t.label = segment.NumberLabel(t.label[:0], point.ID)
	placed.ID = uint64(t.draft.Claim(t.label, 0))
	t.draft.AddPoint(placed)
	return t.end(nil)
}

// DeleteName deletes the document with a name, or all its pairs. The transaction keeps the name in memory.
func (t *Tx) DeleteName(name string) error {
	if err := t.begin("", true); err != nil {
		return err
	}
	t.label = append(t.label[:0], name...)
	if err := t.collection.schema.CheckName(t.label); err != nil {
		return err
	}
	t.deleted = append(t.deleted, name)
	t.draft.Delete(t.label)
	return t.end(nil)
}

// Delete deletes a color of a collection that is [Schema].Numbered, or all points with an id.
func (t *Tx) Delete(number uint64) error {
	if err := t.begin("", false); err != nil {
		return err
	}
	if number > math.MaxUint32 && !t.collection.schema.Points {
		return fault.Invalid("%d is too large for a color", number)
	}
	t.label = segment.NumberLabel(t.label[:0], number)
	t.draft.Delete(t.label)
	return t.end(nil)
}

// begin checks that a change suits the collection, and makes sure of a draft for it. No kind stands for any.
func (t *Tx) begin(kind Kind, named bool) error {
	if t.err != nil {
		return t.err
	}
	schema := t.collection.schema
	switch own := kindOf(schema); {
	case kind != "" && kind != own:
		return fault.Invalid("the collection holds %s, not %s", own, kind)
	case named && !schema.Named:
		return fault.Invalid("the collection goes by numbers, not by names")
	case !named && schema.Named:
		return fault.Invalid("the collection goes by names, not by numbers")
	}
	t.startDraft()
	return nil
}

func kindOf(schema *segment.Schema) Kind {
	switch {
	case schema.Text:
		return Text
	case schema.Points:
		return Points
	}
	return Pairs
}

// end follows each change, with its error.
func (t *Tx) end(err error) error {
	if err == nil && t.draft.Full() {
		err = t.flush()
	}
	if err != nil {
		t.finish(err)
	}
	return err
}

// Rollback discards the changes with their files. After Commit it does nothing.
func (t *Tx) Rollback() {
	if t.err == nil {
		t.finish(errTxEnded)
	}
}
