package s3

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	sdk "github.com/aws/aws-sdk-go-v2/service/s3"
	smithyhttp "github.com/aws/smithy-go/transport/http"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/store"
	"github.com/tinct/tinct/engine/remote"
	"github.com/tinct/tinct/internal/s3test"
)

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const smallPart = 1000

// newBucket has small parts, short pages and short pauses.
func newBucket(t *testing.T) (*s3test.Server, *Bucket) {
	server := s3test.Start(t)
	server.MinPartSize, server.PageSize = smallPart, 2
	bucket, err := NewBucket(server.Client(), s3test.Bucket, Options{Limits: remote.Limits{Stall: time.Second}})
	noError(t, err)
	bucket.firstPartSize = smallPart
	return server, bucket
}

func randomBytes(seed byte, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(data)
	return data
}

func inPieces(data []byte) store.Fill {
	return func(write func([]byte) error) error {
		for piece := range slices.Chunk(data, smallPart/4) {
			if err := write(piece); err != nil {
				return err
			}
		}
		return nil
	}
}

func TestPublishSendsAFileOnce(t *testing.T) {
	server, bucket := newBucket(t)
	path := filepath.Join(t.TempDir(), "a.tinct")
	b, err := engine.NewPairBuilder(path, engine.BuildOptions{})
	noError(t, err)
	for color := range uint32(1200) { // more than one piece of a stream, and so several parts
		noError(t, b.Add(randomBytes(byte(color), 4000+int(color))[color:], color))
	}
	noError(t, b.Finish(t.Context()))
	file, err := os.ReadFile(path)
	noError(t, err)
	ix, err := engine.OpenReader(bytes.NewReader(file), engine.Options{})
	noError(t, err)
	server.Put("a", make([]byte, len(file)))
	for _, want := range []int{len(file), 0} {
		sent, err := bucket.Publish(t.Context(), "a", ix)
		noError(t, err)
		if sent != int64(want) || !bytes.Equal(server.Get("a"), file) {
			t.Fatalf("it sent %d bytes, want %d, or the copy differs", sent, want)
		}
	}
	if !slices.Contains(server.TakeRequests(), "UploadPart") {
		t.Error("it was sent in one piece")
	}
	file[len(file)-1] ^= 1
	if _, err := bucket.Publish(t.Context(), "b", ix); !errors.Is(err, engine.ErrCorrupt) || server.Get("b") != nil {
		t.Errorf("a damaged file gives %v", err)
	}
}

func TestUploadsOfEverySizeArriveWhole(t *testing.T) {
	server, bucket := newBucket(t)
	for _, size := range []int{0, 1, smallPart, smallPart + 1, 2 * smallPart, 9*smallPart + 7} {
		data := randomBytes(1, size)
		noError(t, (&upload{bucket: bucket, key: "a"}).run(t.Context(), inPieces(data)))
		want := (size + smallPart - 1) / smallPart
		if want > 1 {
			want += 2 // to start and to complete
		}
		if requests := server.TakeRequests(); !bytes.Equal(server.Get("a"), data) || len(requests) != max(want, 1) {
			t.Errorf("%d bytes arrived wrong, or took %v", size, requests)
		}
	}
	noError(t, (&upload{bucket: bucket, key: "a"}).run(t.Context(), func(write func([]byte) error) error { return write(make([]byte, 5*smallPart)) }))
	if requests := server.TakeRequests(); !slices.Equal(requests, []string{"PutObject"}) {
		t.Errorf("a single write, as a manifest is, took %v", requests)
	}
}

func TestPartsStayWithinTheLimitsOfS3(t *testing.T) {
	bucket, err := NewBucket(s3test.Start(t).Client(), s3test.Bucket, Options{})
	noError(t, err)
	var total int64
	for number := int32(1); number <= 10_000; number++ {
		size := int64(bucket.partSize(number))
		if size < 5<<20 || size > 5<<30 {
			t.Fatalf("part %d has %d bytes", number, size)
		}
		total += size
	}
	if total < 4e12 {
		t.Errorf("all parts hold %d bytes", total)
	}
}

func TestEachRequestOfAnUploadMayFail(t *testing.T) {
	data := randomBytes(1, 2*smallPart)
	for name, fault := range s3test.PassingFaults {
		if strings.HasPrefix(name, "stall") {
			continue // they are watched as reads are, and take long
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server, bucket := newBucket(t)
			for served := range 4 {
				server.Put("a", randomBytes(2, len(data)))
				server.SetHook(s3test.Once(served, fault))
				noError(t, (&upload{bucket: bucket, key: "a"}).run(t.Context(), inPieces(data)))
				if !bytes.Equal(server.Get("a"), data) {
					t.Fatalf("after a fault in request %d the object is wrong", served)
				}
			}
		})
	}
}

func TestAnUploadThatWasDroppedIsNoSuccess(t *testing.T) {
	server, bucket := newBucket(t)
	old := randomBytes(2, 2*smallPart)
	server.Put("a", old)
	// The first answer is a 200 that turns into an error, and the second says that the upload is gone.
	answers := []s3test.Hook{s3test.Status(http.StatusOK, "InternalError"), s3test.Status(http.StatusNotFound, "NoSuchUpload")}
	next := make(chan s3test.Hook, len(answers))
	for _, answer := range answers {
		next <- answer
	}
	server.SetHook(s3test.When(s3test.Is("CompleteMultipartUpload", ""), func(w http.ResponseWriter, r *http.Request, h http.Handler) { (<-next)(w, r, h) }))
	err := (&upload{bucket: bucket, key: "a"}).run(t.Context(), inPieces(randomBytes(1, len(old))))
	if !errors.Is(err, engine.ErrIO) || len(next) > 0 || !bytes.Equal(server.Get("a"), old) {
		t.Errorf("got %v, with %d answers not asked for", err, len(next))
	}
}

func TestAnInterruptedUploadSendsOnlyWhatIsMissing(t *testing.T) {
	server, bucket := newBucket(t)
	data := randomBytes(1, 9*smallPart)
	server.Put("a", []byte("old"))
	server.SetHook(s3test.When(s3test.Is("CompleteMultipartUpload", ""), s3test.Status(http.StatusForbidden, "AccessDenied")))
	err := (&upload{bucket: bucket, key: "a", resumable: true}).run(t.Context(), inPieces(data[:5*smallPart]))
	if !errors.Is(err, fs.ErrPermission) || string(server.Get("a")) != "old" {
		t.Fatalf("got %v, or the old object is gone", err)
	}
	server.SetHook(nil)
	data[smallPart] ^= 1 // so the second part must be sent again
	again := upload{bucket: bucket, key: "a", resumable: true}
	noError(t, again.run(t.Context(), inPieces(data)))
	if again.sent.Load() != 5*smallPart || !bytes.Equal(server.Get("a"), data) || server.Unfinished() > 0 {
		t.Errorf("it sent %d bytes, and left %d uploads", again.sent.Load(), server.Unfinished())
	}
}

func TestAFailedSegmentLeavesNoParts(t *testing.T) {
	server, bucket := newBucket(t)
	failure := errors.New("the temp file is gone")
	_, err := store.Of(bucket.Store("")).Create(t.Context(), "a", func(write func([]byte) error) error {
		return errors.Join(inPieces(randomBytes(1, 4*smallPart))(write), failure)
	})
	if !errors.Is(err, failure) || server.Get("a") != nil || server.Unfinished() > 0 {
		t.Errorf("got %v, and %d uploads are left", err, server.Unfinished())
	}
}

func TestCreateNeverReplaces(t *testing.T) {
	server, bucket := newBucket(t)
	server.Put("notes/a", []byte("old"))
	for _, size := range []int{10, 3 * smallPart} {
		server.SetHook(s3test.When(s3test.Is("PutObject", "/a"), s3test.Once(0, s3test.Status(http.StatusConflict, "ConditionalRequestConflict"))))
		_, err := store.Of(bucket.Store("notes/")).Create(t.Context(), "a", inPieces(randomBytes(1, size)))
		if !errors.Is(err, fs.ErrExist) || store.IsUnanswered(err) || string(server.Get("notes/a")) != "old" {
			t.Errorf("%d bytes give %v", size, err)
		}
	}
}

func TestListGivesAllPagesOfOneFolder(t *testing.T) {
	server, bucket := newBucket(t)
	want := []string{"m1", "m2", "m3", "m4", "m5"}
	for _, name := range append([]string{"m/inner", "other"}, want...) {
		server.Put("notes/"+name, nil)
	}
	server.Put("notesm6", nil)
	got, err := store.Of(bucket.Store("notes")).List(t.Context(), "m")
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v and %v", got, err)
	}
}

func TestBadCredentialsAreDeniedInOurOwnWords(t *testing.T) {
	server, known := newBucket(t)
	options := server.Client().Options()
	options.Credentials = aws.CredentialsProviderFunc(func(context.Context) (aws.Credentials, error) {
		// So fails a machine that has no role.
		notFound := &smithyhttp.Response{Response: &http.Response{StatusCode: http.StatusNotFound}}
		return aws.Credentials{}, &smithyhttp.ResponseError{Response: notFound, Err: errors.New(s3test.SecretKey)}
	})
	missing, err := NewBucket(sdk.New(options), s3test.Bucket, Options{})
	noError(t, err)
	server.SetHook(s3test.Status(http.StatusNotFound, "XAdminUserNotFound"))
	for _, bucket := range []*Bucket{missing, known} {
		_, err = bucket.Open(t.Context(), "a", engine.Options{})
		if !errors.Is(err, fs.ErrPermission) || errors.Is(err, fs.ErrNotExist) || strings.Contains(err.Error(), s3test.SecretKey) {
			t.Errorf("got %v", err)
		}
	}
	if requests := server.TakeRequests(); len(requests) != 1 {
		t.Errorf("the requests were %v", requests)
	}
}

func TestMisuseIsInvalid(t *testing.T) {
	server, bucket := newBucket(t)
	var none context.Context
	failures := make([]error, 8)
	_, failures[0] = NewBucket(nil, "a", Options{})
	_, failures[1] = NewBucket(server.Client(), "", Options{})
	_, failures[2] = NewBucket(server.Client(), "a", Options{Grace: -1})
	_, failures[3] = bucket.Open(none, "a", engine.Options{})
	_, failures[4] = bucket.Open(t.Context(), "", engine.Options{})
	_, failures[5] = bucket.Inspect(t.Context(), "a/")
	_, failures[6] = bucket.Publish(t.Context(), "a", nil)
	_, failures[7] = bucket.Publish(none, "a", nil)
	for i, err := range failures {
		if !errors.Is(err, engine.ErrInvalid) {
			t.Errorf("call %d gives %v", i, err)
		}
	}
}
