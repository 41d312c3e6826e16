package engine

import (
	"github.com/tinct/tinct/engine/internal/bridge"
	"github.com/tinct/tinct/pager"
)

func init() {
	bridge.Provide(bridge.Calls[Index, Options, Inspector]{
		Open:     open,
		Inspect:  newInspector,
		FileOf:   (*Index).plainFile,
		SchemaOf: (*Index).segmentSchema,
		AtCommit: (*Index).atCommit,
	})
}

func (ix *Index) plainFile() *pager.File {
	if ix.snapshot != nil {
		return nil
	}
	return ix.file
}
