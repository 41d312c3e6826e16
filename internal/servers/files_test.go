package servers

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	sdk "github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/remote"
)

func randomWord(rng *rand.Rand, length int) string {
	word := make([]byte, length)
	for i := range word {
		word[i] = 'a' + byte(rng.IntN(12))
	}
	return string(word)
}

// buildText writes an index of about a megabyte. Its size does not depend on the letter that its names begin with.
func buildText(t *testing.T, path string, initial byte) *engine.Index {
	builder, err := engine.NewTextBuilder(path, engine.BuildOptions{Range: true, Top: 10})
	check(t, err)
	defer func() { _ = builder.Close() }()
	rng := rand.New(rand.NewPCG(1, 2))
	for document := range 10_000 {
		var words []string
		for range 15 {
			words = append(words, randomWord(rng, 2+rng.IntN(3)))
		}
		check(t, builder.Add(fmt.Sprintf("%c%d", initial, document), strings.NewReader(strings.Join(words, " "))))
	}
	check(t, builder.Finish(t.Context()))
	return openLocal(t, path)
}

func openLocal(t *testing.T, path string) *engine.Index {
	index, err := engine.Open(path, engine.Options{})
	check(t, err)
	t.Cleanup(func() { _ = index.Close() })
	return index
}

// answers spells out what an index says to some random queries.
func answers(t *testing.T, index *engine.Index) (string, error) {
	var text strings.Builder
	rng := rand.New(rand.NewPCG(3, 4))
	for range 10 {
		a, b := randomWord(rng, 1+rng.IntN(3)), randomWord(rng, 2)
		found, _, err := index.Batch(t.Context(), []engine.Query{
			engine.RangeQuery([]byte(min(a, b)), []byte(max(a, b))), engine.PrefixQuery([]byte(a)), engine.TypedQuery(b + " " + a),
		})
		if err != nil {
			return "", err
		}
		fmt.Fprintln(&text, found[0].ToArray(), found[1].ToArray())
		names := index.Names(t.Context(), found[2].Iterate)
		for name := range names.All() {
			fmt.Fprintln(&text, string(name.Text))
		}
		if err := names.Err(); err != nil {
			return "", err
		}
	}
	return text.String(), nil
}

func assertSameAnswers(t *testing.T, index, local *engine.Index) {
	t.Helper()
	want, err := answers(t, local)
	check(t, err)
	got, err := answers(t, index)
	check(t, err)
	if got != want {
		t.Error("the answers differ from those of the local file")
	}
}

// assertFailure also checks that a failure is not called damage, and shows no secret.
func assertFailure(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) || !errors.Is(err, engine.ErrIO) || errors.Is(err, engine.ErrCorrupt) {
		t.Fatalf("got %v, want %v", err, want)
	}
	if strings.Contains(err.Error(), "X-Amz") || strings.Contains(err.Error(), "dummy") {
		t.Errorf("a secret shows in %q", err)
	}
}

// route is one way to the file that a test has put on both servers.
type route struct {
	name string
	open func() (*engine.Index, error)
}

func routeOfURL(t *testing.T, name, url string) route {
	return route{name, func() (*engine.Index, error) { return remote.Open(t.Context(), url, remote.Options{}) }}
}

func routeOfKey(t *testing.T, name, bucket, key string, options ...clientOption) route {
	return route{name, func() (*engine.Index, error) {
		return openBucket(t, bucket, options...).Open(t.Context(), key, engine.Options{})
	}}
}

func (r route) mustOpen(t *testing.T) *engine.Index {
	index, err := r.open()
	check(t, err)
	t.Cleanup(func() { _ = index.Close() })
	return index
}

func TestFilesAnswerAsTheLocalOneUntilReplaced(t *testing.T) {
	bucket := makeBucket(t)
	const key = "a folder/wörds+1.tinct"
	path := filepath.Join(webRoot, bucket)
	put := func(initial byte, modified time.Time) *engine.Index {
		local := buildText(t, path, initial)
		check(t, os.Chtimes(path, modified, modified))
		_, err := openBucket(t, bucket).Publish(t.Context(), key, local)
		check(t, err)
		return local
	}
	routes := []route{
		routeOfURL(t, "nginx", webURL+"/"+bucket), routeOfURL(t, "presigned", presign(t, bucket, key)), routeOfKey(t, "s3", bucket, key),
	}
	start := time.Now().Add(-time.Hour)
	local := put('a', start)
	// nginx makes its ETag of the second and the size, so the first replacement keeps it.
	for i, modified := range []time.Time{start, start.Add(time.Minute)} {
		var opened []*engine.Index
		for _, r := range routes {
			index := r.mustOpen(t)
			assertSameAnswers(t, index, local)
			check(t, index.Verify(t.Context()))
			opened = append(opened, index)
		}
		size := local.Info().Bytes
		local = put('b'+byte(i), modified)
		if local.Info().Bytes != size {
			t.Fatal("the new file has another size")
		}
		for j, index := range opened {
			t.Run(routes[j].name, func(t *testing.T) {
				_, err := answers(t, index)
				assertFailure(t, err, remote.ErrReplaced)
				assertFailure(t, index.Verify(t.Context()), remote.ErrReplaced)
			})
		}
	}
}

func TestRefusalsAreToldApart(t *testing.T) {
	bucket := makeBucket(t)
	_, err := openBucket(t, bucket).Publish(t.Context(), "words", buildText(t, filepath.Join(webRoot, bucket), 'a'))
	check(t, err)
	wrongKeys := func(o *sdk.Options) { o.Credentials = keysWith("wrong") }
	for want, routes := range map[error][]route{
		fs.ErrNotExist: {
			routeOfURL(t, "nginx lacks it", webURL+"/missing?X-Amz-Signature=1"),
			routeOfURL(t, "a presigned key is missing", presign(t, bucket, "missing")),
			routeOfKey(t, "the key is missing", bucket, "missing"),
			routeOfKey(t, "the bucket is missing", "missing", "words"),
		},
		fs.ErrPermission: {
			routeOfURL(t, "nginx denies it", webURL+"/private/words"),
			routeOfURL(t, "the signature is of another key", strings.Replace(presign(t, bucket, "other"), "/other?", "/words?", 1)),
			routeOfKey(t, "the secret is wrong", bucket, "words", wrongKeys),
		},
		remote.ErrNoRanges: {routeOfURL(t, "nginx has ranges off", webURL+"/whole/"+bucket)},
	} {
		for _, r := range routes {
			t.Run(r.name, func(t *testing.T) {
				_, err := r.open()
				assertFailure(t, err, want)
			})
		}
	}
}
