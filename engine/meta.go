package engine

import (
	"fmt"
	"slices"

	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/internal/words"
	"github.com/tinct/tinct/pager"
)

// The meta section is empty. Its parameters say how to read the others, in a uvarint each:
//
//	kind        0 text, 1 pairs, 2 points
//	variant     1 if the keys of pairs are integers, or if points are stored with y upside down
//
// Version 1 ends there. From version 2 on these follow, and a reader refuses a rule or a type that it
// does not know:
//
//	word rules  their version for text, else 0
//	key types   two: of the keys or of x, and of y. 0 is bytes or none, 1 int, 2 float, 3 time, 4 ip
//	scored      1 if the colors are numbered by score
//	word chars  only with word rules from 2 on: a string of the further characters that count as letters
//
// A text with scores has 00 00 02 00 00 01 00.
const metaSection = "index"

type kind byte

const (
	kindText kind = iota
	kindPairs
	kindPoints
)

var kindNames = [...]string{"text", "pairs", "points"}

type meta struct {
	kind           kind
	keyType, yType KeyType // of the keys or of x, and of y; text where there is none
	above          bool
	scored         bool
	words          words.Rules // zero unless it is text
}

// keyRules say what the keys or coordinates of an index mean.
type keyRules struct{ wordRules, keyType, yType int64 }

func (m meta) keyRules() keyRules {
	return keyRules{
		wordRules: int64(m.words.Version),
		keyType:   int64(slices.Index(keyTypes, m.keyType)),
		yType:     int64(slices.Index(keyTypes, m.yType)),
	}
}

func (m meta) hasIntKeys() bool { return m.kind == kindPairs && m.keyType == TypeInt }

// hasTypes reports whether an index of this kind can have these types.
func (k kind) hasTypes(keyType, yType KeyType) bool {
	switch k {
	case kindPoints:
		return keyType.isInt64() && yType.isInt64()
	case kindPairs:
		return slices.Contains(keyTypes, keyType) && yType == TypeText
	default:
		return keyType == TypeText && yType == TypeText
	}
}

// adoptTypes takes the types that a file records, if this release knows them.
func (m *meta) adoptTypes(rules keyRules) {
	if max(rules.keyType, rules.yType) >= int64(len(keyTypes)) {
		return
	}
	if keyType, yType := keyTypes[rules.keyType], keyTypes[rules.yType]; m.kind.hasTypes(keyType, yType) {
		m.keyType, m.yType = keyType, yType
	}
}

func (m meta) encode() (params []byte) {
	rules := m.keyRules()
	for _, field := range []int64{int64(m.kind), wire.OneIf(m.hasIntKeys() || m.above), rules.wordRules, rules.keyType, rules.yType, wire.OneIf(m.scored)} {
		params = wire.AppendCount(params, field)
	}
	if m.words.Version > 1 {
		params = wire.AppendBytes(params, []byte(m.words.Chars))
	}
	return params
}

func readMeta(file *pager.File) (m meta, err error) {
	section, err := file.Section(metaSection)
	if err != nil {
		return meta{}, err
	}
	var rules keyRules
	err = section.Params(func(d *wire.Decoder) {
		m.kind = kind(d.Int(len(kindNames) - 1))
		variant := d.Int(1) == 1
		released := BuildOptions{IntKeys: variant && m.kind == kindPairs} // all that version 1 could choose
		m.keyType, m.yType = released.types(m.kind)
		m.above = variant && m.kind == kindPoints
		m.words.Version = int(wire.OneIf(m.kind == kindText))
		rules = m.keyRules()
		if file.FormatVersion() > 1 {
			rules = keyRules{d.Count(), d.Count(), d.Count()}
			m.scored = d.Int(1) == 1
			m.adoptTypes(rules)
		}
		if m.kind == kindText && 1 < rules.wordRules && rules.wordRules <= words.Latest {
			m.words = words.Rules{Version: int(rules.wordRules), Chars: string(d.Bytes())}
			if words.CheckChars(m.words.Chars) != nil {
				d.Fail()
			}
		}
	})
	if err == nil && rules != m.keyRules() {
		return meta{}, fmt.Errorf("%w: its word rules or key types need a newer release", ErrVersion)
	}
	return m, err
}
