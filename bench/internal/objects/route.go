package objects

import (
	"context"
	"errors"
	"os"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/remote"
	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/internal/s3test"
)

const (
	fileKey        = "index.tinct"
	collectionPath = "collection"
)

// routeKind is what is read, and through which package.
type routeKind string

const (
	fileOverHTTP   routeKind = "file over HTTP"
	fileOnS3       routeKind = "file on S3"
	collectionOnS3 routeKind = "collection on S3"
)

// route is one way to the data.
type route struct {
	kind   routeKind
	corpus corpus.Corpus
	// live is the documents of the corpus that a collection has.
	live *roaring.Bitmap

	// These are nil until it is opened, and a file has no collection.
	index      *engine.Index
	collection *collection.Collection
}

func fileURL(endpoint string) string { return endpoint + "/" + s3test.Bucket + "/" + fileKey }

// newBucket takes nothing from the SDK's default configuration, so that no other server is ever asked.
func newBucket(endpoint string) (*s3.Bucket, error) {
	if err := os.Setenv("AWS_EC2_METADATA_DISABLED", "true"); err != nil {
		return nil, err
	}
	return s3.NewBucket(s3test.NewClient(endpoint), s3test.Bucket, s3.Options{})
}

// open uses the default options, which have no cache.
func (r *route) open(ctx context.Context, endpoint string) (err error) {
	if r.kind == fileOverHTTP {
		r.index, err = remote.Open(ctx, fileURL(endpoint), remote.Options{})
		return err
	}
	bucket, err := newBucket(endpoint)
	if err != nil {
		return err
	}
	if r.kind == fileOnS3 {
		r.index, err = bucket.Open(ctx, fileKey, engine.Options{})
		return err
	}
	r.collection, err = collection.OpenIn(ctx, bucket.Store(collectionPath), collection.Options{})
	if err != nil {
		return err
	}
	snapshot, err := r.collection.Snapshot()
	if err != nil {
		return err
	}
	r.index = snapshot.Index
	return nil
}

func (r *route) close() (err error) {
	if r.index != nil {
		err = r.index.Close()
	}
	if r.collection != nil {
		err = errors.Join(err, r.collection.Close())
	}
	r.index = nil
	r.collection = nil
	return err
}

func (r *route) segments() int64 { return int64(max(len(r.index.Info().Segments), 1)) }
