package engine

import (
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// The meta section is empty. Its parameter says how to read the others: a byte for the kind,
// 0 for text and 1 for pairs.
const metaSection = "index"

type kind byte

const (
	kindText kind = iota
	kindPairs
)

var kindNames = [...]string{"text", "pairs"}

type meta struct {
	kind kind
}

func (m meta) encode() []byte { return []byte{byte(m.kind)} }

func readMeta(file *pager.File) (m meta, err error) {
	section, err := file.Section(metaSection)
	if err != nil {
		return m, err
	}
	err = section.Params(func(d *wire.Decoder) { m.kind = kind(d.Int(len(kindNames) - 1)) })
	return m, err
}
