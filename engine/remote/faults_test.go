package remote_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/remote"
	"github.com/tinct/tinct/internal/s3test"
)

func TestPassingFaultsAreOvercomeOrReported(t *testing.T) {
	c := newCorpus(t, 1, 2000)
	for name, fault := range s3test.PassingFaults {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			eachWay(t, c, func(s served) {
				// One request opens the file, and the range takes at least two.
				for served := range 3 {
					s.SetHook(s3test.Once(served, fault))
					_, err := s.askRange(s.mustOpen(engine.Options{}, quick), "ab", "ee")
					noError(s.T, err)
				}
				s.SetHook(fault)
				_, err := s.open(engine.Options{}, remote.Limits{Stall: quick.Stall, Attempts: 2})
				wantFailure(s.T, err, nil)
			})
		})
	}
}

func setHeader(name, value string) s3test.Hook {
	return s3test.Edit(func(reply *httptest.ResponseRecorder) { reply.Header().Set(name, value) })
}

// echo refuses a request with all its secrets.
func echo(status int) s3test.Hook {
	return func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		w.WriteHeader(status)
		_, _ = fmt.Fprintf(w, "<Error><Code>%s</Code><Message>%[1]s %s</Message></Error>", s3test.AccessKey, signature)
	}
}

func TestFinalFaultsAreToldApartAndNotRetried(t *testing.T) {
	shifted := func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		r.Header.Set("Range", "bytes=512-1023")
		next.ServeHTTP(w, r)
	}
	faults := map[string]struct {
		hook s3test.Hook
		want error
	}{
		"404":           {echo(http.StatusNotFound), fs.ErrNotExist},
		"403":           {echo(http.StatusForbidden), fs.ErrPermission},
		"401":           {echo(http.StatusUnauthorized), fs.ErrPermission},
		"400":           {echo(http.StatusBadRequest), nil},
		"whole file":    {s3test.Without("Range"), remote.ErrNoRanges},
		"another range": {shifted, remote.ErrNoRanges},
		"no size":       {setHeader("Content-Range", "bytes 0-511/*"), remote.ErrNoRanges},
		"compressed":    {setHeader("Content-Encoding", "gzip"), remote.ErrNoRanges},
	}
	eachWay(t, newCorpus(t, 1, 2000), func(s served) {
		ix := s.mustOpen(engine.Options{}, remote.Limits{})
		for name, fault := range faults {
			s.Log(name)
			s.SetHook(fault.hook)
			s.TakeRequests()
			_, err := s.open(engine.Options{}, remote.Limits{})
			wantFailure(s.T, err, fault.want)
			_, _, err = ix.Prefix(s.Context(), []byte("b"))
			wantFailure(s.T, err, fault.want)
			if requests := s.TakeRequests(); len(requests) != 2 {
				s.Errorf("%s: two calls made %d requests", name, len(requests))
			}
		}
		s.SetHook(nil)
		_, err := s.askRange(ix, "a", "b")
		noError(s.T, err)
	})
}

func TestAFileReplacedInMidQueryIsNoDamage(t *testing.T) {
	c, other := newCorpus(t, 1, 2000), newCorpus(t, 2, 2000)
	sameSize := slices.Concat(other.file, c.file)[:len(c.file)]
	withETag := func(etag string) s3test.Hook {
		return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			if strings.HasPrefix(r.Header.Get("If-Match"), "W/") {
				t.Error("no file meets a weak If-Match")
			}
			r.Header.Del("If-Match")
			setHeader("ETag", etag)(w, r, next)
		}
	}
	servers := []s3test.Hook{s3test.Without("nothing"), s3test.Without("If-Match"), withETag(`"same"`), withETag(`W/"same"`), withETag("")}
	eachWay(t, c, func(s served) {
		for _, server := range servers {
			for _, replacement := range [][]byte{sameSize, other.file[:1024], slices.Concat(other.file, c.file)} {
				s.Put(key, c.file)
				s.SetHook(server)
				ix := s.mustOpen(engine.Options{}, remote.Limits{})
				replace := s3test.Once(1, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
					s.Put(key, replacement)
					next.ServeHTTP(w, r)
				})
				s.SetHook(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
					replace(w, r, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { server(w, r, next) }))
				})
				_, err := s.askRange(ix, "ab", "ee")
				wantFailure(s.T, err, remote.ErrReplaced)
			}
		}
	})
}

func TestDamageIsStillDamage(t *testing.T) {
	eachWay(t, newCorpus(t, 1, 300), func(s served) {
		flipped := slices.Clone(s.file)
		flipped[len(flipped)-100] ^= 1
		for want, files := range map[error][][]byte{
			engine.ErrCorrupt:  {flipped, s.file[:len(s.file)-1], s.file[:100]},
			engine.ErrNotIndex: {{}, []byte("<html>sign in</html>")},
		} {
			for _, file := range files {
				s.Put(key, file)
				ix, err := s.open(engine.Options{}, remote.Limits{})
				if err == nil {
					err = errors.Join(ix.Verify(s.Context()), ix.Close())
				}
				if !errors.Is(err, want) || strings.Contains(err.Error(), signature) {
					s.Errorf("a file of %d bytes gives %v, want %v", len(file), err, want)
				}
			}
		}
	})
}

func TestAContextEndsEveryWait(t *testing.T) {
	busy := func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		w.Header().Set("Retry-After", "3000")
		s3test.PassingFaults["503"](w, r, next)
	}
	eachWay(t, newCorpus(t, 1, 300), func(s served) {
		// Each of these waits would outlast the test.
		ix := s.mustOpen(engine.Options{}, remote.Limits{Stall: time.Hour, InFlight: 1})
		for _, wait := range []s3test.Hook{s3test.Stall, s3test.StallBody, busy} {
			s.SetHook(wait)
			ctx, cancel := context.WithTimeout(s.Context(), 30*time.Millisecond)
			failures := make(chan error)
			for range 2 { // the second waits for its turn
				go func() {
					_, _, err := ix.Prefix(ctx, []byte("a"))
					failures <- err
				}()
			}
			for range 2 {
				if err := <-failures; !errors.Is(err, context.DeadlineExceeded) || errors.Is(err, engine.ErrIO) {
					s.Errorf("got %v", err)
				}
			}
			cancel()
		}
	})
}

func TestBadArgumentsShowNoSecret(t *testing.T) {
	for _, url := range []string{"", "words.tinct", "ftp://127.0.0.1/x?" + signature, "http:///x", "http://u:" + signature + "@127.0.0.1:port/", "http://127.0.0.1/%zz?" + signature} {
		if _, err := remote.Open(t.Context(), url, remote.Options{}); !errors.Is(err, engine.ErrInvalid) || strings.Contains(err.Error(), signature) {
			t.Errorf("%q gives %v", url, err)
		}
	}
	url := s3test.Start(t).URL
	var none context.Context
	_, nilContext := remote.Open(none, url, remote.Options{})
	_, negative := remote.Inspect(t.Context(), url, remote.Options{Limits: remote.Limits{InFlight: -1}})
	if !errors.Is(nilContext, engine.ErrInvalid) || !errors.Is(negative, engine.ErrInvalid) {
		t.Errorf("got %v and %v", nilContext, negative)
	}
}

func TestABadRedirectShowsNoSecret(t *testing.T) {
	s := served{T: t, Server: s3test.Start(t)}
	s.SetHook(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		w.Header().Set("Location", "http://user:"+signature+"@127.0.0.1:port/?"+r.URL.RawQuery)
		w.WriteHeader(http.StatusFound)
	})
	_, err := s.open(engine.Options{}, remote.Limits{Attempts: 1})
	wantFailure(t, err, nil)
}
