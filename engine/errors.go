package engine

import "github.com/tinct/tinct/internal/fault"

// The kinds of error. Test for them with [errors.Is].
var (
	// ErrCorrupt means that the file is damaged or cut short. The error is a [*CorruptError].
	ErrCorrupt = fault.ErrCorrupt
	// ErrNotIndex means that the file is not a tinct index at all.
	ErrNotIndex = fault.ErrNotIndex
	// ErrVersion means that a newer release wrote the file.
	ErrVersion = fault.ErrVersion
	// ErrIO means that a read or write failed. The error also matches its cause.
	ErrIO = fault.ErrIO
	// ErrInvalid means a bad option, input or query.
	ErrInvalid = fault.ErrInvalid
	// ErrNotBuilt means that the index lacks what a query needs. The error is a [*NotBuiltError].
	ErrNotBuilt = fault.ErrNotBuilt
	// ErrClosed means that the index was closed, or the builder closed or finished.
	ErrClosed = fault.ErrClosed
)

// CorruptError is an [ErrCorrupt] with its place. Its fields are Path, the file's name if it
// has one; Block, the block's number from 0; and Reason.
type CorruptError = fault.CorruptError

// NotBuiltError is an [ErrNotBuilt] with its remedy. Its fields are Option, the name of the field
// of [BuildOptions] to rebuild with, or empty if the index is of another kind; and Reason.
type NotBuiltError = fault.NotBuiltError

var errHoldsPoints = &NotBuiltError{Reason: "it holds points, not text or pairs"}
