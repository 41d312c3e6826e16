package main

import (
	"cmp"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/tools/internal/input"
)

// dump is one run of the dump command.
type dump struct {
	block     int64
	hex, json bool
	svg       string

	inspector *engine.Inspector
	stdout    io.Writer
}

func newDumpCommand() *cobra.Command {
	var d dump
	cmd := &cobra.Command{
		Use:   "dump FILE",
		Short: "Show an index's block map, one block, or a picture of its structure",
		Long: `Show which blocks of an index hold what. With --block, decode the records that
touch one block; --explain on a query gives blocks worth a look. With --svg, draw
the structure, summarised if it is large.`,
		Example: `  tinct dump notes.tinct
  tinct dump notes.tinct --block 12
  tinct dump notes.tinct --block 0 --hex
  tinct dump points.tinct --svg points.svg`,
		Args:              wantArgs(cobra.ExactArgs(1)),
		ValidArgsFunction: completeOneFile,
		RunE:              d.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Int64Var(&d.block, "block", 0, "decode block `N`, counted from 0")
	flags.BoolVar(&d.hex, "hex", false, "show the block's bytes, even if it is damaged (default: block 0)")
	flags.BoolVar(&d.json, "json", false, "print one JSON object")
	flags.StringVar(&d.svg, "svg", "", "draw the structure into `OUT`; - is standard output")
	completeFlags(cmd)
	return cmd
}

func (d *dump) run(cmd *cobra.Command, args []string) error {
	at, err := parseLocation(args[0])
	if err != nil {
		return err
	}
	// Some of an inspector's reads take no context, and a server may keep them waiting.
	ended := make(chan error, 1)
	go func() { ended <- d.show(cmd, at) }()
	select {
	case err := <-ended:
		return err
	case <-cmd.Context().Done():
		return cmd.Context().Err()
	}
}

func (d *dump) show(cmd *cobra.Command, at location) error {
	oneBlock := cmd.Flags().Changed("block") || d.hex
	draws := cmd.Flags().Changed("svg")
	switch {
	case draws && (oneBlock || d.json):
		return usageError(cmd, errors.New("--svg draws the whole index; leave out --block, --hex and --json"))
	case draws && d.svg != "-" && input.SameFile(d.svg, at.name):
		return fmt.Errorf("%s is the index itself; choose another --svg OUT", d.svg)
	}
	var o opener
	c, err := o.fileOrCollection(cmd.Context(), at, engine.Options{}, func() (err error) {
		d.inspector, err = o.inspectFile(cmd.Context(), at)
		return err
	})
	if err != nil {
		return err
	}
	if c != nil {
		defer func() { _ = c.Close() }()
		return d.listSegments(cmd, c, at, draws || oneBlock)
	}
	defer func() { _ = d.inspector.Close() }()
	d.stdout = cmd.OutOrStdout()
	switch {
	case draws:
		return d.draw(cmd.Context())
	case oneBlock:
		return d.printBlock(cmd.Context())
	}
	return d.printMap()
}

func (d *dump) listSegments(cmd *cobra.Command, c *collection.Collection, at location, needsFile bool) error {
	snapshot, err := c.Snapshot()
	if err != nil {
		return err
	}
	defer func() { _ = snapshot.Close() }()
	info := snapshot.Info()
	folder := input.PathPrefix(at.name)
	if at.storage == onS3 {
		folder = strings.TrimSuffix(at.name, "/") + "/"
	}
	advice := "each segment is an index file: dump one by its path, " + folder + "SEGMENT"
	if needsFile {
		return fmt.Errorf("%s is a collection, and --block, --hex and --svg are for one file; %s", at, advice)
	}
	if d.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(struct {
			Commit   int64                `json:"commit"`
			Segments []engine.SegmentInfo `json:"segments"`
		}{info.Commit, append([]engine.SegmentInfo{}, info.Segments...)})
	}
	err = printTable(cmd.OutOrStdout(), 0, describeSegments(info))
	printMessage(cmd.ErrOrStderr(), advice)
	return err
}

// sectionContents says what each section holds. A dictionary's directory is not listed apart.
var sectionContents = map[string]string{
	"header": "format version, block size and the table of sections", "names": "the colors' names", "name-offsets": "where each group of names starts",
	"covers": "keys and merged nodes with their color lists, in runs", "keys": "keys, in order",
	"top-lists": "covers cut to their best colors", "taxonomy": "covers whose keys are paths in the taxonomy",
	"taxonomy-nodes": "each term's path and parents", "taxonomy-names": "key tree from term to node",
	"range-blocks": "the recency list's blocks", "range-roster": "pages that list those blocks with their lifetimes",
	"range-fresh": "from rank to fresh block", "range-roster-pages": "lifetimes of the roster's pages",
	"int-keys-ranks": "from rank to leaf of integer keys",
	"range-tops":     "the best colors of stretches of keys", "int-keys": "integer keys with their lists",
	"range-roster-heads": "fusion tree from version to first page", "prefix-table": "hash table of the keys' prefixes",
	"prefix-keys": "keys end to end, to check a hit against", "pair-counts": "pairs before each key",
	"leaf-array": "from x to its leaf, in rank space", "leaf-splits": "fusion tree from x to its leaf",
	"routes": "for each two leaves, the structures on and beside their path", "top-nodes": "nodes of the binary priority search tree",
	"base-nodes": "nodes of base structures, with their lists' catalogues", "point-blocks": "blocks of persistent lists",
	"start-table": "first blocks, for every order of very few points",
}

type mappedSection struct {
	Name       string `json:"name"`
	FirstBlock int64  `json:"first_block"`
	Blocks     int64  `json:"blocks"`
	Holds      string `json:"holds"`
}

func (d *dump) printMap() error {
	file := d.inspector.File()
	var sections []mappedSection
	rows := [][]string{{"blocks", "section", "holds"}}
	for _, s := range file.Sections() {
		if s.Size == 0 {
			continue
		}
		holds := sectionContents[s.Name]
		if owner, ok := strings.CutSuffix(s.Name, "-directory"); ok {
			holds = "key tree over the pages of " + owner
		}
		if whole, ok := strings.CutSuffix(s.Name, "-end"); ok {
			holds = "copy of the resident end of " + whole
		}
		blocks := strconv.FormatInt(s.FirstBlock, 10)
		if s.Blocks() > 1 {
			blocks += fmt.Sprint("-", s.FirstBlock+s.Blocks()-1)
		}
		sections = append(sections, mappedSection{s.Name, s.FirstBlock, s.Blocks(), holds})
		rows = append(rows, []string{blocks, s.Name, holds})
	}
	if !d.json {
		return printTable(d.stdout, 0, rows)
	}
	return json.NewEncoder(d.stdout).Encode(struct {
		BlockSize int             `json:"block_size"`
		Blocks    int64           `json:"blocks"`
		Sections  []mappedSection `json:"sections"`
	}{file.BlockSize(), file.Blocks(), sections})
}

type dumpedBlock struct {
	Block      int64        `json:"block"`
	Section    string       `json:"section"`
	ChecksumOK bool         `json:"checksum_ok"`
	Hex        string       `json:"hex,omitempty"`
	Records    []jsonRecord `json:"records,omitempty"`
}

// printBlock shows what it could decode before it reports any damage.
func (d *dump) printBlock(ctx context.Context) error {
	file := d.inspector.File()
	section, err := file.SectionOf(d.block)
	if err != nil {
		return err
	}
	data, matches, err := file.RawBlock(d.block)
	if err != nil {
		return err
	}
	block := dumpedBlock{Block: d.block, Section: section.Name, ChecksumOK: matches}
	checksum := "good"
	if !matches {
		checksum = "BAD"
	}
	text := fmt.Sprintf("block %d, section %s, checksum %s\n", d.block, plain(section.Name), checksum)
	var tables [][]string
	var damage error
	if d.hex {
		block.Hex = hex.EncodeToString(data)
		text += hex.Dump(data)
	} else {
		blockStart := (d.block - section.FirstBlock) * int64(section.Payload())
		block.Records, tables, damage = d.decode(ctx, blockStart)
	}
	if d.json {
		return cmp.Or(json.NewEncoder(d.stdout).Encode(block), damage)
	}
	if _, err := io.WriteString(d.stdout, text); err != nil {
		return err
	}
	return cmp.Or(printTable(d.stdout, 0, tables), damage)
}
