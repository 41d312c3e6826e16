package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/s3"
)

// publication is one run of the publish command.
type publication struct {
	opener
	target location
}

func newPublishCommand() *cobra.Command {
	var p publication
	cmd := &cobra.Command{
		Use:   "publish INDEX s3://BUCKET/PATH",
		Short: "Copy an index file or a collection to S3, to be queried there",
		Long: `Copy an index file or a collection to S3, and send only what is missing there.
Readers see the old state until all has arrived. If it is interrupted, run it
again. INDEX may itself be a URL. A collection replaces only an earlier copy of
itself, or a collection that is fresh from 'tinct init'.

S3 is set up by the AWS SDK's usual variables and files: AWS_REGION, AWS_PROFILE
or the keys, and AWS_ENDPOINT_URL for a store other than Amazon's.`,
		Example: `  tinct publish notes.tinct s3://indexes/notes.tinct
  tinct publish notes.idx s3://indexes/notes
  tinct search s3://indexes/notes 'datab*'`,
		Args:              wantArgs(cobra.ExactArgs(2)),
		ValidArgsFunction: completeOneFile,
		RunE:              p.run,
	}
	p.addGraceFlag(cmd)
	completeFlags(cmd)
	return cmd
}

func (p *publication) run(cmd *cobra.Command, args []string) error {
	source, err := parseLocation(args[0])
	if err != nil {
		return err
	}
	p.target, err = parseLocation(args[1])
	if err != nil {
		return err
	}
	if p.target.storage != onS3 {
		return usageError(cmd, fmt.Errorf("the place to publish to is s3://BUCKET/PATH, not %s", p.target))
	}
	if err := p.target.refuseBareBucket(); err != nil {
		return err
	}
	if err := p.checkGrace(cmd, p.target); err != nil {
		return err
	}
	ctx := cmd.Context()
	start := time.Now()
	index, err := p.openIndex(ctx, source, engine.Options{})
	if err != nil {
		return err
	}
	defer func() { _ = index.Close() }()
	sent, err := p.send(ctx, index)
	if err != nil {
		return err
	}
	info := index.Info()
	contents := "a file of " + formatBytes(info.Bytes)
	if isCollection(info) {
		contents = "a collection of " + describeSize(info) // no commit number, since the copy counts its own
	}
	printMessage(cmd.ErrOrStderr(), fmt.Sprintf("%s: %s; sent %s bytes in %.1f s", p.target, contents, humanize.Comma(sent), time.Since(start).Seconds()))
	return nil
}

func (p *publication) send(ctx context.Context, index *openedIndex) (sent int64, err error) {
	bucket, err := p.bucketOf(ctx, p.target)
	if err != nil {
		return 0, err
	}
	if index.collection != nil {
		if err := refuseFileAt(ctx, bucket, p.target); err != nil {
			return 0, err
		}
		return index.collection.Publish(ctx, bucket.Store(p.target.key))
	}
	if p.target.namesFolder() {
		return 0, fmt.Errorf("%s has no name for the file; add one", p.target)
	}
	if err := refuseCollectionAt(ctx, bucket, p.target); err != nil {
		return 0, err
	}
	return bucket.Publish(ctx, p.target.key, index.Index)
}

// S3 lets a file and a collection have the same name, and the file would then hide the collection from queries.
// These two checks pass over a failure to look, since a writer need not have the right to.

func refuseFileAt(ctx context.Context, bucket *s3.Bucket, at location) error {
	if at.namesFolder() {
		return nil
	}
	file, err := bucket.Inspect(ctx, at.key)
	if err == nil {
		_ = file.Close()
	}
	if err == nil || errors.Is(err, engine.ErrNotIndex) {
		return fmt.Errorf("%s is a file; choose another name for the collection", at)
	}
	return unlessAbsentOrDenied(err)
}

func refuseCollectionAt(ctx context.Context, bucket *s3.Bucket, at location) error {
	there, err := collection.OpenIn(ctx, bucket.Store(at.key), collection.Options{})
	if err != nil {
		return unlessAbsentOrDenied(err)
	}
	_ = there.Close()
	return fmt.Errorf("%s is a collection; choose another name for the file", at)
}

// unlessAbsentOrDenied keeps the failure of a store that cannot be reached, which is not worth a second wait.
func unlessAbsentOrDenied(err error) error {
	if errors.Is(err, engine.ErrIO) && !isAbsentOrDenied(err) {
		return err
	}
	return nil
}
