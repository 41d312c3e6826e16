package objects

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
)

const (
	// A collection is filled in so many commits. One more deletes a document in every deleteStep.
	fillingCommits = 5
	deleteStep     = 100
)

// publishFile goes straight to the server, as it is not measured.
func (s *session) publishFile(ctx context.Context, path string) error {
	bucket, err := newBucket(s.server.URL)
	if err != nil {
		return err
	}
	file, err := engine.Open(path, engine.Options{})
	if err != nil {
		return err
	}
	s.fileBytes = file.Info().Bytes
	_, err = bucket.Publish(ctx, fileKey, file)
	return errors.Join(err, file.Close())
}

// uniqueName is a document's name in the collection, where one that repeats would replace a document.
func uniqueName(name string, id uint32) string { return fmt.Sprintf("%s#%d", name, id) }

// publishCollection makes a collection in a folder, and sends it straight to the server. It returns the
// documents that it has. New names get their colors in order, so those are the corpus's ids.
func (s *session) publishCollection(ctx context.Context, c corpus.Corpus) (live *roaring.Bitmap, err error) {
	s.Progress.Printf("%s: preparing the collection", s.name)
	dir, err := os.MkdirTemp(s.Dir, "remote-*")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	local, err := collection.Create(ctx, dir, collection.Schema{Kind: collection.Text, Structure: structure}, collection.Options{})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, local.Close()) }()
	live, err = fill(ctx, local, c, min(c.Documents, s.CollectionDocuments))
	if err != nil {
		return nil, err
	}
	if err := local.Wait(ctx); err != nil {
		return nil, err
	}
	bucket, err := newBucket(s.server.URL)
	if err != nil {
		return nil, err
	}
	_, err = local.Publish(ctx, bucket.Store(collectionPath))
	return live, err
}

func fill(ctx context.Context, into *collection.Collection, c corpus.Corpus, documents int) (live *roaring.Bitmap, err error) {
	live = roaring.New()
	perCommit := (documents + fillingCommits - 1) / fillingCommits
	var doomed []string
	tx := into.Begin(ctx)
	defer func() { tx.Rollback() }()
	enough := errors.New("enough documents")
	err = c.Each(ctx, func(id uint32, name, text []byte) error {
		unique := uniqueName(string(name), id)
		if err := tx.AddText(unique, bytes.NewReader(text)); err != nil {
			return err
		}
		added := int(id) + 1
		if added%deleteStep == 0 {
			doomed = append(doomed, unique)
		} else {
			live.Add(id)
		}
		if added%perCommit != 0 && added != documents {
			return nil
		}
		if _, err := tx.Commit(nil); err != nil {
			return err
		}
		tx = into.Begin(ctx)
		if added == documents {
			return enough
		}
		return nil
	})
	if !errors.Is(err, enough) {
		return nil, err
	}
	for _, name := range doomed {
		if err := tx.DeleteName(name); err != nil {
			return nil, err
		}
	}
	_, err = tx.Commit(nil)
	return live, err
}
