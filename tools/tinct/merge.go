package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
)

func newMergeCommand() *cobra.Command {
	// The indexes are not among the build's inputs: the output may be one of them, since it keeps all that they hold.
	var b build
	cmd := &cobra.Command{
		Use:   "merge -o FILE INDEX...",
		Short: "Write one index file from several, or from a collection",
		Long: `Write one file with all that some index files or collections hold, with no need
of their source data. They must agree in kind, word rules and key types, and in
whether colors have names. The result answers what they do, and what the flags
add; a taxonomy must be given again. FILE may be one of them, and an INDEX may
be a URL.`,
		Example: `  tinct merge -o year.tinct january.tinct february.tinct
  tinct merge -o notes.tinct --range notes.idx`,
		Args: wantArgs(cobra.MinimumNArgs(1)),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := checkUsage(cmd, b.checkOutput, b.settleFlags, checkNotEmpty); err != nil {
				return err
			}
			summary, err := b.run(cmd, func(ctx context.Context) error { return b.merge(ctx, paths) })
			if err != nil {
				return err
			}
			printMessage(cmd.ErrOrStderr(), b.output+": "+summary)
			return nil
		},
	}
	b.addOutputFlags(cmd)
	b.addAnswerFlags(cmd)
	completeFlags(cmd)
	return cmd
}

func (b *build) merge(ctx context.Context, paths []string) error {
	var indexes []*engine.Index
	var inputs opener
	for _, path := range paths {
		at, err := parseLocation(path)
		if err != nil {
			return err
		}
		if belongsTo(at.name, b.output) {
			return fmt.Errorf("%s is named as a file of the collection %s; choose another -o FILE", b.output, at)
		}
		index, err := inputs.openIndex(ctx, at, engine.Options{})
		if err != nil {
			return err
		}
		defer func() { _ = index.Close() }()
		indexes = append(indexes, index.Index)
	}
	return engine.Merge(ctx, b.output, indexes, b.options)
}
