package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/remote"
)

// openedIndex is an index file, or the last commit of a collection.
type openedIndex struct {
	*engine.Index
	collection *collection.Collection // nil for a file
}

func (o *openedIndex) Close() error {
	err := o.Index.Close()
	if o.collection == nil {
		return err
	}
	return errors.Join(err, o.collection.Close())
}

func (o *opener) openIndex(ctx context.Context, at location, options engine.Options) (*openedIndex, error) {
	var index *engine.Index
	c, err := o.fileOrCollection(ctx, at, options, func() (err error) {
		index, err = o.openFile(ctx, at, options)
		return err
	})
	if err != nil {
		return nil, err
	}
	if c == nil {
		return &openedIndex{Index: index}, nil
	}
	snapshot, err := c.Snapshot()
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return &openedIndex{snapshot.Index, c}, nil
}

// fileOrCollection opens the collection at a location. If there is a file, it calls openFile instead and gives nil.
func (o *opener) fileOrCollection(ctx context.Context, at location, read engine.Options, openFile func() error) (*collection.Collection, error) {
	options := collection.Options{Read: read}
	switch {
	case at.storage == onDisk && isFolder(at.name):
		return o.openCollection(ctx, at, options)
	case at.storage != onS3:
		return nil, openFile()
	}
	// Only asking tells the two apart on S3. To one who may not list the whole bucket, a missing file is denied.
	var fileErr error
	if !at.namesFolder() {
		fileErr = openFile()
		if !isAbsentOrDenied(fileErr) {
			return nil, fileErr
		}
	}
	c, err := o.openCollection(ctx, at, options)
	switch {
	case errors.Is(fileErr, fs.ErrPermission) && (errors.Is(err, engine.ErrNotIndex) || isAbsentOrDenied(err)):
		return nil, fileErr
	case errors.Is(err, engine.ErrNotIndex):
		return nil, fmt.Errorf("%s: not found, as a file or as a collection", at)
	}
	return c, err
}

func isAbsentOrDenied(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)
}

func (o *opener) openFile(ctx context.Context, at location, options engine.Options) (*engine.Index, error) {
	switch at.storage {
	case onDisk:
		return engine.Open(at.name, options)
	case onWeb:
		return remote.Open(ctx, at.secretURL, remote.Options{Read: options})
	}
	bucket, err := o.bucketOf(ctx, at)
	if err != nil {
		return nil, err
	}
	return bucket.Open(ctx, at.key, options)
}

func (o *opener) inspectFile(ctx context.Context, at location) (*engine.Inspector, error) {
	switch at.storage {
	case onDisk:
		return engine.Inspect(at.name)
	case onWeb:
		return remote.Inspect(ctx, at.secretURL, remote.Options{})
	}
	bucket, err := o.bucketOf(ctx, at)
	if err != nil {
		return nil, err
	}
	return bucket.Inspect(ctx, at.key)
}

// openCollection is for a location on disk or on S3.
func (o *opener) openCollection(ctx context.Context, at location, options collection.Options) (*collection.Collection, error) {
	if at.storage == onDisk {
		return collection.Open(ctx, at.name, options)
	}
	bucket, err := o.bucketOf(ctx, at)
	if err != nil {
		return nil, err
	}
	return collection.OpenIn(ctx, bucket.Store(at.key), options)
}

// forWholeReading is for a command that goes through much of an index and comes back to its blocks. At a URL each
// return would be another request, and a cache saves those.
func forWholeReading(at location, options engine.Options) engine.Options {
	if at.storage != onDisk {
		options.Memory = defaultCache
	}
	return options
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func isCollection(info engine.Info) bool { return info.Commit > 0 }
