package remote_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/remote"
	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/internal/s3test"
)

const (
	key       = "words.tinct"
	signature = "5ec4e7"
)

// quick makes stalls and pauses short. A busy machine may seem to stall too, so no count is asserted under it.
var quick = remote.Limits{Stall: 150 * time.Millisecond}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// corpus is the words of some documents, whose names are their numbers, and its index file.
type corpus struct {
	words [][]string
	file  []byte
}

func newCorpus(t *testing.T, seed uint64, documents int) corpus {
	path := filepath.Join(t.TempDir(), key)
	b, err := engine.NewTextBuilder(path, engine.BuildOptions{Range: true, Top: 10, BlockSize: 512})
	noError(t, err)
	rng := rand.New(rand.NewPCG(seed, 0))
	var c corpus
	for number := range documents {
		var words []string
		for range 8 {
			words = append(words, randomWord(rng))
		}
		c.words = append(c.words, words)
		noError(t, b.Add(fmt.Sprint(number), strings.NewReader(strings.Join(words, " "))))
	}
	noError(t, b.Finish(t.Context()))
	c.file, err = os.ReadFile(path)
	noError(t, err)
	return c
}

func randomWord(rng *rand.Rand) string {
	word := make([]byte, 1+rng.IntN(5))
	for i := range word {
		word[i] = byte('a' + rng.IntN(6))
	}
	return string(word)
}

// between scans for the documents with a word from low to high.
func (c corpus) between(low, high string) *roaring.Bitmap {
	found := roaring.New()
	for number, words := range c.words {
		for _, word := range words {
			if low <= word && word <= high {
				found.AddInt(number)
			}
		}
	}
	return found
}

func (c corpus) withPrefix(prefix string) *roaring.Bitmap { return c.between(prefix, prefix+"~") }

// served is a corpus on a server, and one of the two ways to open it.
type served struct {
	*testing.T
	*s3test.Server
	corpus
	throughS3 bool
}

// eachWay runs a test through package remote and through package s3, which promise the same.
func eachWay(t *testing.T, c corpus, test func(served)) {
	for name, throughS3 := range map[string]bool{"HTTP": false, "S3": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := served{t, s3test.Start(t), c, throughS3}
			s.Put(key, c.file)
			test(s)
		})
	}
}

func (s served) open(read engine.Options, limits remote.Limits) (*engine.Index, error) {
	if !s.throughS3 {
		url := strings.Replace(s.URL, "//", "//user:"+signature+"@", 1) + "/" + s3test.Bucket + "/" + key + "?X-Amz-Signature=" + signature
		return remote.Open(s.Context(), url, remote.Options{Read: read, Limits: limits})
	}
	bucket, err := s3.NewBucket(s.Client(), s3test.Bucket, s3.Options{Limits: limits})
	noError(s.T, err)
	return bucket.Open(s.Context(), key, read)
}

func (s served) mustOpen(read engine.Options, limits remote.Limits) *engine.Index {
	s.Helper()
	ix, err := s.open(read, limits)
	noError(s.T, err)
	s.Cleanup(func() { noError(s.T, ix.Close()) })
	return ix
}

// askRange fails the test on a wrong answer.
func (s served) askRange(ix *engine.Index, low, high string) (engine.Stats, error) {
	s.Helper()
	got, stats, err := ix.Range(s.Context(), []byte(low), []byte(high))
	if err == nil && !got.Equals(s.between(low, high)) {
		s.Fatalf("the range from %s to %s is wrong", low, high)
	}
	return stats, err
}

// wantFailure checks that an error is one of I/O, of just the wanted kind, and gives no secret away.
func wantFailure(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, engine.ErrIO) || errors.Is(err, engine.ErrCorrupt) {
		t.Fatalf("got %v, want an I/O error", err)
	}
	for _, kind := range []error{os.ErrNotExist, os.ErrPermission, remote.ErrReplaced, remote.ErrNoRanges} {
		if errors.Is(err, kind) != errors.Is(want, kind) {
			t.Fatalf("got %q, want the kind %v", err, want)
		}
	}
	if text := err.Error(); strings.Contains(text, signature) || strings.Contains(text, s3test.AccessKey) || !strings.Contains(text, key) {
		t.Fatalf("%q shows a secret, or does not name the file", text)
	}
}
