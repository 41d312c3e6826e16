package collection

import (
	"bytes"
	"slices"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/fault"
)

// maxNote keeps manifests small, since each commit writes one.
const maxNote = 64 << 10

// step is as much of a transaction as fitted in memory: deletes in all that came before it, and then a segment.
type step struct {
	erased  *roaring64.Bitmap
	deleted []string // the names among those that were not just replaced
	segment *pending // nil if it added nothing
}

// Receipt is what a commit did.
type Receipt struct {
	// Commit is its number, which [engine.Info] shows too. Merges take numbers as well.
	Commit int64
	// These were to be deleted, and were not there. The ids of points are not looked for.
	MissingNames  []string
	MissingColors []uint32
}

// Commit makes all the changes at once, on top of whatever other writers have committed. When it returns nil they
// survive a power cut. After any error but [ErrUncertain] none was made. It ends the transaction either way.
//
// The note, of up to 64 KiB, is stored with the commit: a position in the caller's log, say. A nil note keeps the last one.
func (t *Tx) Commit(note []byte) (Receipt, error) {
	if t.err != nil {
		return Receipt{}, t.err
	}
	number, err := t.commit(bytes.Clone(note))
	if err != nil {
		t.finish(err)
		return Receipt{}, err
	}
	t.err = errTxEnded
	t.releaseSteps()
	t.collection.startMerges()
	t.collection.startExpiry()
	receipt := Receipt{Commit: number}
	for _, label := range t.missing {
		if t.collection.schema.Named {
			receipt.MissingNames = append(receipt.MissingNames, string(label))
		} else {
			receipt.MissingColors = append(receipt.MissingColors, uint32(segment.LabelNumber(label)))
		}
	}
	return receipt, nil
}

func (t *Tx) commit(note []byte) (number int64, err error) {
	if len(note) > maxNote {
		return 0, fault.Invalid("a note has at most %d bytes, not %d", maxNote, len(note))
	}
	c := t.collection
	if err := c.committing.take(t.ctx); err != nil {
		return 0, err
	}
	defer c.committing.give()
	prepare := t.flush
	err = repeatWhile(t.ctx, errStale, func() (err error) {
		if err := prepare(); err != nil {
			return err
		}
		prepare = t.redo
		number, err = c.advance(t.ctx, t.segments(), t.change(note))
		return err
	})
	return number, err
}

func (t *Tx) segments() (written []*pending) {
	for _, s := range t.steps {
		if s.segment != nil {
			written = append(written, s.segment)
		}
	}
	return written
}

func (t *Tx) change(note []byte) change {
	return func(m *manifest, parts []*segment.Part) ([]*segment.Part, error) {
		// Another writer may have added or deleted the same names, or used the same new colors.
		if m.named && len(t.steps) > 0 && m.changes != t.base.changes {
			return nil, errStale
		}
		parts = slices.Clone(parts)
		for _, s := range t.steps {
			for i, p := range parts {
				parts[i] = p.Without(s.erased)
			}
			if s.segment != nil {
				parts = append(parts, s.segment.Part)
			}
		}
		m.changes++
		m.isCopy = false
		m.nextColor = max(m.nextColor, t.nextColor)
		if note != nil {
			m.note = note
		}
		return parts, nil
	}
}

func (t *Tx) startDraft() {
	if t.out == nil {
		t.out = t.collection.newOutput(txShare)
		t.draft = segment.NewDraft(t.out)
	}
}

func (t *Tx) dropDraft() {
	if t.out != nil {
		t.draft.Close()
		t.out.File.Space().Close()
	}
	t.out, t.draft, t.deleted = nil, nil, nil
}

// flush turns the draft into a step.
func (t *Tx) flush() error {
	if t.out == nil {
		return nil
	}
	defer t.dropDraft()
	if err := t.takeBase(); err != nil {
		return err
	}
	// What the transaction has deleted is still found here, so a name that it adds again keeps its color.
	known := &segment.View{Parts: slices.Clone(t.base.view.Parts)}
	for _, p := range t.segments() {
		known.Parts = append(known.Parts, p.Part)
	}
	r := t.collection.schema.Begin(t.ctx)
	defer r.End()
	name := newSegmentName()
	outcome, err := t.draft.Finish(t.ctx, r, name, known, t.nextColor)
	if err != nil {
		return err
	}
	t.nextColor = outcome.NextColor
	t.missing = append(t.missing, outcome.Missing...)
	s := step{erased: outcome.Erased, deleted: t.deleted}
	if outcome.HasFile {
		s.segment, err = t.collection.keep(t.ctx, name, t.out, known.Parts)
	}
	t.steps = append(t.steps, s)
	return err
}

func (t *Tx) takeBase() error {
	if t.base != nil {
		return nil
	}
	if err := t.collection.Refresh(t.ctx); err != nil {
		return err
	}
	base, err := t.collection.acquire()
	if err != nil {
		return err
	}
	t.base = &base
	t.nextColor = base.nextColor
	return nil
}

// redo makes the steps again on top of the last commit, from their own segments.
func (t *Tx) redo() error {
	old := Tx{collection: t.collection, base: t.base, steps: t.steps}
	defer old.releaseSteps()
	defer func(missing [][]byte) { t.missing = missing }(slices.Clip(t.missing))
	t.base, t.steps = nil, nil
	r := t.collection.schema.Begin(t.ctx)
	defer r.End()
	for _, s := range old.steps {
		t.startDraft()
		t.deleted = s.deleted
		for _, name := range s.deleted {
			t.draft.Delete([]byte(name))
		}
		if s.segment != nil {
			r.Fail(t.draft.Repeat(r, s.segment.Part))
		}
		if err := r.Err(); err != nil {
			return err
		}
		if err := t.flush(); err != nil {
			return err
		}
	}
	return nil
}

func (t *Tx) releaseSteps() {
	for _, p := range t.segments() {
		p.release()
	}
	if t.base != nil {
		t.collection.release(t.base.view.Parts...)
	}
	t.base, t.steps = nil, nil
}

// finish ends a transaction that has not committed.
func (t *Tx) finish(reason error) {
	t.err = reason
	t.dropDraft()
	mayHaveFiles := len(t.steps) > 0
	t.releaseSteps()
	if mayHaveFiles {
		t.collection.tidy(t.ctx)
	}
}
