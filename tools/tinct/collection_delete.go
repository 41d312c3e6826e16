package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine/collection"
)

// deletion is one run of the delete command.
type deletion struct {
	update
	batch string
}

func newDeleteCommand() *cobra.Command {
	var d deletion
	cmd := &cobra.Command{
		Use:   "delete COLLECTION NAME...",
		Short: "Delete documents, colors or points from a collection, in one commit",
		Long: `Delete documents, or colors with all their pairs. Where there are no names, give
the numbers of colors or the ids of points. One that is not there gets a warning,
except for ids, which are not looked for. There is a commit even if none is there.`,
		Example: `  tinct delete notes.idx drafts/old.md
  tinct prefix notes.idx obsolete | tinct delete notes.idx --batch -`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 || cmd.Flags().Changed("batch") == (len(args) > 1) {
				return usageError(cmd, errors.New("usage: tinct delete COLLECTION NAME..., or tinct delete COLLECTION --batch FILE"))
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&d.batch, "batch", "", "read the names from `FILE`, one a line; - is standard input")
	return d.command(cmd, d.apply)
}

func (d *deletion) apply(cmd *cobra.Command) (string, error) {
	info := d.before.Info()
	asked := map[string]bool{}
	receipt, err := d.commit(cmd.Context(), func(tx *collection.Tx) (int64, error) {
		err := d.eachName(cmd, func(name string) error {
			if info.Named {
				asked[name] = true
				return tx.DeleteName(name)
			}
			number, err := strconv.ParseUint(strings.TrimSpace(name), 10, 64)
			if err != nil {
				return fmt.Errorf("%.60q is not a whole number from 0, and this collection has no names", name)
			}
			asked[strconv.FormatUint(number, 10)] = true
			return tx.Delete(number)
		})
		return int64(len(asked)), err
	})
	if err != nil {
		return "", err
	}
	missing := receipt.MissingNames
	for _, color := range receipt.MissingColors {
		missing = append(missing, fmt.Sprint(color))
	}
	d.warnOfMissing(missing)
	if info.Kind == "points" {
		return "deleted any points of " + counted(int64(len(asked)), "id"), nil
	}
	_, noun := nouns(info)
	return "deleted " + counted(int64(len(asked)-len(missing)), noun), nil
}

// eachName gives the arguments, or the lines of a batch that are not empty.
func (d *deletion) eachName(cmd *cobra.Command, yield func(name string) error) error {
	if cmd.Flags().Changed("batch") {
		return d.reader.Lines(cmd.Context(), d.batch, func(_ int, line string) error {
			if line == "" {
				return nil
			}
			return yield(line)
		})
	}
	for _, name := range cmd.Flags().Args()[1:] {
		if err := yield(name); err != nil {
			return err
		}
	}
	return nil
}

func (d *deletion) warnOfMissing(names []string) {
	const mostShown = 10
	for _, name := range names[:min(len(names), mostShown)] {
		d.reader.Warn(fmt.Sprintf("%q is not in the collection", name))
	}
	if len(names) > mostShown {
		d.reader.Warn(fmt.Sprintf("nor are %d more", len(names)-mostShown))
	}
}
