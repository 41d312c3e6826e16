package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine/collection"
)

// kindsByFlag has the flags of init and add that suit only some kinds of collection.
var kindsByFlag = map[string][]string{
	"word-chars": {"text"}, "records": {"text"},
	"key-type": {"pairs"}, "int-keys": {"pairs"},
	"x-type": {"points"}, "y-type": {"points"}, "above": {"points"},
	"range": {"text", "pairs"}, "top": {"text", "pairs"}, "layout": {"text", "pairs"}, "int-colors": {"text", "pairs"},
	"time-format": {"pairs", "points"},
}

// checkKindFlags refuses the flags that a collection of this kind has no use for.
func checkKindFlags(cmd *cobra.Command, kind string) error {
	given := cmd.Flags().Changed
	switch {
	case given("score"):
		return errors.New("a collection has no scores, since each new one would renumber its colors; give them their ranks with --int-colors, or use 'tinct build'")
	case given("taxonomy"):
		return errors.New("a collection has no taxonomy; 'tinct merge --taxonomy' makes a file of it that has one")
	}
	for _, name := range slices.Sorted(maps.Keys(kindsByFlag)) {
		if kinds := kindsByFlag[name]; given(name) && !slices.Contains(kinds, kind) {
			return fmt.Errorf("--%s is for %s, not %s", name, strings.Join(kinds, " and "), kind)
		}
	}
	return nil
}

// hideRefusedFlags keeps out of the help the flags that cmd takes only to say why it refuses them.
func hideRefusedFlags(cmd *cobra.Command) {
	for _, name := range []string{"score", "taxonomy"} {
		if cmd.Flags().Lookup(name) == nil {
			cmd.Flags().String(name, "", "")
		}
		cmd.Flags().Lookup(name).Hidden = true
	}
}

// creation is one run of the init command.
type creation struct {
	pairLoader // its flags are those of text too
	opener
}

func newInitCommand() *cobra.Command {
	var c creation
	cmd := &cobra.Command{
		Use:   "init COLLECTION text|pairs|points",
		Short: "Make an empty collection: an index that takes updates",
		Long: `Make an empty collection in a folder, or at s3://BUCKET/PATH. Change it with add,
delete and sync, and query it as you would a file. The flags of 'tinct build'
that decide what an index answers are given here, and are fixed from now on.`,
		Example: `  tinct init notes.idx text
  tinct init s3://indexes/log pairs --range --key-type time`,
		Args: wantArgs(cobra.ExactArgs(2)),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0], args[1]) },
	}
	cmd.Flags().SortFlags = false
	c.addWordCharsFlag(cmd)
	c.addKeyFlags(cmd)
	c.addCoordFlags(cmd)
	c.addColorFlags(cmd)
	c.addBlockSizeFlag(cmd)
	c.addGraceFlag(cmd)
	for _, name := range []string{"block-points", "fan-out"} {
		flag := cmd.Flags().Lookup(name)
		flag.Usage = "for points, or " + flag.Usage
	}
	hideRefusedFlags(cmd)
	completeFlags(cmd)
	return cmd
}

func (c *creation) run(cmd *cobra.Command, path, kind string) error {
	at, err := c.parseCollection(cmd, path)
	if err != nil {
		return err
	}
	if err := at.refuseBareBucket(); err != nil {
		return err
	}
	if !slices.Contains([]string{"text", "pairs", "points"}, kind) {
		return usageError(cmd, fmt.Errorf("a collection holds text, pairs or points, not %q", kind))
	}
	checks := []func(*cobra.Command) error{func(cmd *cobra.Command) error { return checkKindFlags(cmd, kind) }, c.settleFlags}
	if kind != "points" {
		checks = append(checks, c.checkFlags)
	}
	if err := checkUsage(cmd, checks...); err != nil {
		return err
	}
	c.options.BlockSize = int(c.blockSize)
	schema := collection.Schema{Kind: collection.Kind(kind), Numbered: c.intColors, Structure: c.options}
	made, err := c.createCollection(cmd.Context(), at, schema)
	if err != nil {
		return err
	}
	c.reader.Warn = newStatus(cmd.ErrOrStderr()).warn
	c.warnOfKeyOrder()
	if at.storage == onDisk && holdsOtherFiles(at.name) {
		c.reader.Warn(at.name + " holds other files, and the collection's manifest-* and segment-* will lie among them; " +
			"to index a folder, remove the manifest from it, init a new folder, and run 'tinct sync COLLECTION FOLDER'")
	}
	printMessage(cmd.ErrOrStderr(), at.name+": an empty collection of "+kind)
	return made.Close()
}

func holdsOtherFiles(folder string) bool {
	entries, _ := os.ReadDir(folder) // it is only for a warning
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return !collectionFileName.MatchString(entry.Name()) })
}

func (o *opener) createCollection(ctx context.Context, at location, schema collection.Schema) (*collection.Collection, error) {
	if at.storage == onDisk {
		return collection.Create(ctx, at.name, schema, collection.Options{})
	}
	bucket, err := o.bucketOf(ctx, at)
	if err != nil {
		return nil, err
	}
	if err := refuseFileAt(ctx, bucket, at); err != nil {
		return nil, err
	}
	return collection.CreateIn(ctx, bucket.Store(at.key), schema, collection.Options{})
}
