package engine

import "github.com/tinct/tinct/pager"

// Info describes an open index.
type Info struct {
	Kind          string `json:"kind"` // "text" or "pairs"
	FormatVersion int    `json:"format_version"`
	BlockSize     int    `json:"block_size"`
	Blocks        int64  `json:"blocks"`
	Bytes         int64  `json:"bytes"`

	Keys   int64 `json:"keys"`
	Pairs  int64 `json:"pairs"`
	Colors int64 `json:"colors"` // distinct colors that some key has
	Named  bool  `json:"named"`  // whether [Index.Names] works

	B        int           `json:"b"` // results to a block, as the bounds count them
	Bounds   []Bound       `json:"bounds"`
	Sections []SectionInfo `json:"sections"`

	ResidentBytes int64  `json:"resident_bytes"` // kept in memory beside the cache; at most 1 MiB
	Direct        bool   `json:"direct"`         // whether reads bypass the operating system's cache
	IOMode        string `json:"io_mode"`        // how reads are made, and why if they are buffered
}

// SectionInfo is one part of the file.
type SectionInfo struct {
	Name       string `json:"name"`
	FirstBlock int64  `json:"first_block"`
	Blocks     int64  `json:"blocks"`
	Bytes      int64  `json:"bytes"` // without checksums and the last block's padding
}

// Bound is the most blocks that a kind of query reads for k results.
type Bound struct {
	Query   string `json:"query"`
	Formula string `json:"formula"`
}

// Info reads nothing from the device.
func (ix *Index) Info() Info {
	c := ix.colored
	info := Info{
		Kind: kindNames[ix.meta.kind], FormatVersion: pager.Version,
		BlockSize: ix.file.BlockSize(), Blocks: ix.file.Blocks(), Bytes: ix.file.Blocks() * int64(ix.file.BlockSize()),
		Keys: c.Keys, Pairs: c.Pairs, Colors: c.Colors, Named: ix.names != nil,
		B: c.B(), Bounds: []Bound{{"prefix", c.PrefixBound()}}, ResidentBytes: c.Resident,
	}
	info.Direct, info.IOMode = ix.file.Mode()
	for _, s := range ix.file.Sections() {
		if s.Size > 0 {
			info.Sections = append(info.Sections, SectionInfo{s.Name, s.FirstBlock, s.Blocks(), s.Size})
		}
	}
	return info
}
