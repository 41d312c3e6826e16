package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
)

// damageFound is verify's verdict, which has an exit status of its own.
type damageFound struct{ error }

func newVerifyCommand() *cobra.Command {
	var options engine.Options
	cmd := &cobra.Command{
		Use:   "verify FILE",
		Short: "Check every checksum and structural invariant",
		Long: `Read the whole index. Check every checksum, the order of keys and points, that
pointers are in range, that blocks are as full as the bounds assume, and that
every block belongs to a structure. The exit status is 0 if the index is sound,
1 if it is damaged, and 2 if it could not be checked, as when a server fails.`,
		Args:              wantArgs(cobra.ExactArgs(1)),
		ValidArgsFunction: completeOneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			at, err := parseLocation(args[0])
			if err != nil {
				return err
			}
			info, err := verifyIndex(cmd.Context(), at, options)
			if errors.Is(err, engine.ErrCorrupt) {
				return damageFound{err}
			}
			if err != nil {
				return err
			}
			size := counted(info.Blocks, "block")
			if isCollection(info) {
				size += " in " + counted(int64(len(info.Segments)), "segment")
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: sound, %s\n", plain(at.name), size)
			return err
		},
	}
	addBufferedFlag(cmd, &options.Buffered)
	return cmd
}

func verifyIndex(ctx context.Context, at location, options engine.Options) (engine.Info, error) {
	index, err := new(opener).openIndex(ctx, at, forWholeReading(at, options))
	if err != nil {
		return engine.Info{}, err
	}
	info := index.Info()
	err = index.Verify(ctx)
	return info, errors.Join(err, index.Close())
}
