package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
)

// update is one run of a command that changes a collection. Its output is the collection's name.
type update struct {
	build
	opener
	collection *collection.Collection
	before     *collection.Snapshot // as the command found it
}

// A change does a command's work, and says in a few words what it did.
type change func(cmd *cobra.Command) (done string, err error)

// command gives cmd the flags and behavior that all updates share. Its first argument is the collection.
func (u *update) command(cmd *cobra.Command, apply change) *cobra.Command {
	u.addWorkFlags(cmd)
	u.addGraceFlag(cmd)
	completeFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		at, err := u.parseCollection(cmd, args[0])
		if err != nil {
			return err
		}
		u.output = at.name
		if err := checkUsage(cmd, u.settleFlags); err != nil {
			return err
		}
		summary, err := u.run(cmd, at, apply)
		if err != nil {
			return err
		}
		printMessage(cmd.ErrOrStderr(), u.output+": "+summary)
		return nil
	}
	return cmd
}

// parseCollection reads the location of a collection that is to be written.
func (o *opener) parseCollection(cmd *cobra.Command, arg string) (location, error) {
	at, err := parseLocation(arg)
	if err != nil {
		return location{}, err
	}
	if at.storage == onWeb {
		return location{}, fmt.Errorf("%s can only be read; a collection is a folder, or at s3://BUCKET/PATH", at)
	}
	return at, o.checkGrace(cmd, at)
}

func (u *update) run(cmd *cobra.Command, at location, apply change) (summary string, err error) {
	if at.storage == onDisk && !isFolder(u.output) {
		return "", fmt.Errorf("%s is not a collection's folder; 'tinct init' makes one", u.output)
	}
	ctx := cmd.Context()
	start := time.Now()
	status := newStatus(cmd.ErrOrStderr())
	defer status.clear()
	u.collection, err = u.openCollection(ctx, at, collection.Options{
		Read: forWholeReading(at, engine.Options{}), Memory: int64(u.memory), TempDir: u.options.TempDir, Progress: status.show,
	})
	if at.storage == onS3 && errors.Is(err, engine.ErrNotIndex) {
		return "", fmt.Errorf("%s: not found as a collection; 'tinct init' makes one", at)
	}
	if err != nil {
		return "", err
	}
	defer func() { _ = u.collection.Close() }()
	u.before, err = u.collection.Snapshot()
	if err != nil {
		return "", err
	}
	u.prepareReader(cmd, status)
	u.reader.Wanted = func(path string) bool { return !belongsTo(u.output, path) }
	done, err := apply(cmd)
	_ = u.before.Close() // or the segments that merges replace could not be removed
	if err != nil {
		return "", err
	}
	if err := u.collection.Wait(ctx); err != nil {
		status.warn("the change is committed, but segments were not merged, which the next change tries again: " + describeError(err))
	}
	after, err := u.collection.Snapshot()
	if err != nil {
		return "", err
	}
	defer func() { _ = after.Close() }()
	info := after.Info()
	return fmt.Sprintf("%s; commit %d, %s in %.1f s", done, info.Commit, describeSize(info), time.Since(start).Seconds()), nil
}

func describeSize(info engine.Info) string {
	return counted(int64(len(info.Segments)), "segment") + ", " + formatBytes(info.Bytes)
}

// commit makes all the changes of fill, or none. If fill counts none, there is no commit.
func (u *update) commit(ctx context.Context, fill func(*collection.Tx) (changes int64, err error)) (collection.Receipt, error) {
	tx := u.collection.Begin(ctx)
	defer tx.Rollback()
	changes, err := fill(tx)
	if err != nil || changes == 0 {
		return collection.Receipt{}, err
	}
	return tx.Commit(nil)
}

func newCompactCommand() *cobra.Command {
	var u update
	return u.command(&cobra.Command{
		Use:   "compact COLLECTION",
		Short: "Merge a collection into one segment",
		Long: `Merge a collection into one segment, and free the space of what was deleted.
Queries and other changes can go on meanwhile. Do not compact a published copy,
which would then take no more publishes; compact its source.`,
		Args: wantArgs(cobra.ExactArgs(1)),
	}, func(cmd *cobra.Command) (string, error) {
		_ = u.before.Close() // it would hold on to the old segments
		return "compacted", u.collection.Compact(cmd.Context())
	})
}
