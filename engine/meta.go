package engine

import (
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// The meta section is empty. Its parameters say how to read the others, in two bytes:
//
//	kind     0 text, 1 pairs, 2 points
//	variant  1 if the keys of pairs are integers, or if points are stored with y upside down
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
	intKeys, above bool
}

func (m meta) encode() []byte {
	if m.intKeys || m.above {
		return []byte{byte(m.kind), 1}
	}
	return []byte{byte(m.kind), 0}
}

func readMeta(file *pager.File) (m meta, err error) {
	section, err := file.Section(metaSection)
	if err != nil {
		return m, err
	}
	err = section.Params(func(d *wire.Decoder) {
		m.kind = kind(d.Int(len(kindNames) - 1))
		variant := d.Int(1) == 1
		m.intKeys, m.above = variant && m.kind == kindPairs, variant && m.kind == kindPoints
	})
	return m, err
}
