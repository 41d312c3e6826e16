package collection

import (
	"testing"

	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/internal/s3test"
)

func storeOn(t *testing.T, server *s3test.Server, options s3.Options) Store {
	bucket, err := s3.NewBucket(server.Client(), s3test.Bucket, options)
	noError(t, err)
	return bucket.Store("notes")
}
