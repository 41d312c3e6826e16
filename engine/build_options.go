package engine

import (
	"cmp"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/words"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

const (
	// MaxKeyLen is the length in bytes of the longest key or name. Longer words of a text are cut to it.
	MaxKeyLen = words.MaxLen
	// MinBuildMemory is the smallest budget for a build.
	MinBuildMemory = 1 << 20

	defaultBuildMemory = scratch.DefaultMemory
	maxTop             = 1 << 20
	defaultBlockSize   = 4096
)

// BuildOptions configures a builder. The zero value is a good default, and an option that does not
// apply to a builder is refused. The same input and options give the same bytes.
type BuildOptions struct {
	// Memory is the budget M in bytes, 256 MiB if zero. Larger input is sorted on disk.
	// It changes the file only where it caps the leaves of a three-sided index.
	Memory int64
	// BlockSize is a power of two from 512 B to 1 MiB, 4 KiB if zero.
	BlockSize int
	// TempDir is the directory for temp files. By default they go beside the index.
	TempDir string
	// Progress, if set, is called now and then during Finish, on the goroutine that called it.
	Progress func(stage string, done, total int64)

	// Range lets an index of text or pairs answer [Index.Range] and [Index.RankRange].
	Range bool
	// Top stores lists that answer [Index.TopOf] a prefix, and with Range of a range, in a few reads
	// for up to this many colors, at most 2^20.
	Top int
	// Taxonomy lets an index of text or pairs answer [Index.Relax].
	Taxonomy *Taxonomy
	// WordChars are characters that a [TextBuilder] counts as letters, such as "_" for code, or "+#" for
	// C++ and C#. The file records them, and its queries are read the same way.
	WordChars string
	// IntKeys says that every key of a [PairBuilder] is made by [IntKey]. It is the same as [TypeInt].
	IntKeys bool
	// KeyType is the type of a [PairBuilder]'s keys, [TypeText] if empty.
	KeyType KeyType
	// PaperLayout answers prefixes and ranges by the paper's Theorems 1 to 3, on a three-sided
	// index. It is a reference to measure, many times larger than the default.
	PaperLayout bool

	// XType and YType are the types of a [PointBuilder]'s coordinates, [TypeInt] if empty.
	XType, YType KeyType
	// Above turns the queries of a [PointBuilder]'s index into y ≥ Y.
	Above bool
	// BlockPoints caps B, the points in a block of a three-sided index.
	BlockPoints int
	// FanOut is f, from 2 to 128, for the base structures of a three-sided index. If zero, it is
	// 32, or less where the blocks are under 4 KiB.
	FanOut int

	fs scratch.FS // tests put a failing one here
}

// settle fills in the defaults, and checks the options for an index of one kind.
func (o *BuildOptions) settle(k kind) error {
	o.Memory = cmp.Or(o.Memory, defaultBuildMemory)
	o.BlockSize = cmp.Or(o.BlockSize, defaultBlockSize)
	if o.fs == nil {
		o.fs = scratch.OS{}
	}
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
	switch {
	case o.Memory < MinBuildMemory:
		return fault.Invalid("a build needs at least 1 MiB of memory, not %d bytes", o.Memory)
	case o.Top < 0 || o.Top > maxTop:
		return fault.Invalid("top lists hold up to %d colors, not %d", maxTop, o.Top)
	case k == kindPoints && (o.Range || o.Top > 0 || o.Taxonomy != nil || o.PaperLayout):
		return fault.Invalid("ranges, top lists, a taxonomy and the paper's layout are for text and pairs, not points")
	case k != kindPoints && o.Above:
		return fault.Invalid("only points can be queried from above")
	case k != kindText && o.WordChars != "":
		return fault.Invalid("only text has word characters")
	case k != kindPoints && !o.PaperLayout && (o.BlockPoints != 0 || o.FanOut != 0):
		return fault.Invalid("points a block and the fan-out are for points and the paper's layout")
	}
	return cmp.Or(o.checkTypes(k), pager.CheckBlockSize(o.BlockSize), o.threeSided(0).Check(), words.CheckChars(o.WordChars))
}

// wordRules are the zero Rules for an index that has no words.
func (o *BuildOptions) wordRules(k kind) words.Rules {
	if k != kindText {
		return words.Rules{}
	}
	return words.Rules{Version: words.Latest, Chars: o.WordChars}
}

// types gives the type of the keys or of x, and that of y. What an index does not have counts as text.
func (o *BuildOptions) types(k kind) (keyType, yType KeyType) {
	switch {
	case k == kindPoints:
		return cmp.Or(o.XType, TypeInt), cmp.Or(o.YType, TypeInt)
	case o.IntKeys:
		return TypeInt, TypeText
	}
	return cmp.Or(o.KeyType, TypeText), TypeText
}

func (o *BuildOptions) checkTypes(k kind) error {
	keyType, yType := o.types(k)
	switch {
	case k != kindPairs && o.IntKeys:
		return fault.Invalid("only pairs can have integer keys")
	case k != kindPairs && o.KeyType != "":
		return fault.Invalid("only pairs have a key type")
	case k != kindPoints && (o.XType != "" || o.YType != ""):
		return fault.Invalid("only points have types of x and y")
	case o.IntKeys && o.KeyType != "" && o.KeyType != TypeInt:
		return fault.Invalid("keys cannot be both integers and of the type %q", o.KeyType)
	case k == kindPairs && !k.hasTypes(keyType, yType):
		return fault.Invalid("a key type is text, int, float, time or ip, not %q", keyType)
	case !k.hasTypes(keyType, yType):
		return fault.Invalid("the types of x and y are int, float or time, not %q and %q", keyType, yType)
	case keyType != TypeText && o.Taxonomy != nil:
		return fault.Invalid("a taxonomy needs keys that are text, not of the type %q", keyType)
	}
	return nil
}

func (o *BuildOptions) threeSided(memory int) layout.Config {
	return layout.Config{BlockPoints: o.BlockPoints, FanOut: o.FanOut, Memory: memory}
}
