package proxy

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"
)

func TestRoundsAreTheLongestChain(t *testing.T) {
	for name, c := range map[string]struct {
		spans [][2]int64
		want  int64
	}{
		"none":                       {nil, 0},
		"together":                   {[][2]int64{{1, 31}, {2, 35}, {9, 39}}, 1},
		"in a row":                   {[][2]int64{{64, 94}, {1, 31}, {32, 62}}, 3},
		"a long one hides no others": {[][2]int64{{1, 100}, {2, 32}, {33, 63}, {34, 64}}, 2},
	} {
		var exchanges []*exchange
		for _, span := range c.spans {
			exchanges = append(exchanges, &exchange{start: time.UnixMilli(span[0]), end: time.UnixMilli(span[1])})
		}
		if got := count(exchanges).Rounds; got != c.want {
			t.Errorf("%s: %d rounds, want %d", name, got, c.want)
		}
	}
}

func TestTrafficIsHeldBackAndCounted(t *testing.T) {
	const together, size = 3, 1000
	// The server answers none of a round's requests until it has them all.
	var arrived sync.WaitGroup
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		arrived.Done()
		arrived.Wait()
		_, _ = w.Write(body)
	}))
	defer server.Close()
	p, err := Start(server.URL, Link{Delay: 5 * time.Millisecond, BytesPerSecond: 200_000})
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	echo := func() {
		reply, err := http.Post(p.URL, "text/plain", strings.NewReader(strings.Repeat("x", size)))
		if err != nil {
			t.Error(err)
			return
		}
		defer func() { _ = reply.Body.Close() }()
		if body, err := io.ReadAll(reply.Body); err != nil || len(body) != size {
			t.Errorf("%d bytes came back: %v", len(body), err)
		}
	}
	start := time.Now()
	for range 2 {
		arrived.Add(together)
		var clients sync.WaitGroup
		for range together {
			clients.Go(echo)
		}
		clients.Wait()
	}
	// A round has a delay of 5 ms, and 5 ms each way. A slow machine only adds to that.
	if elapsed := time.Since(start); elapsed < 29*time.Millisecond {
		t.Errorf("two rounds took only %s", elapsed)
	}
	if got, want := p.Take(), (Counts{Requests: 2 * together, Bytes: 4 * together * size, Rounds: 2}); got != want {
		t.Errorf("the counts are %+v, want %+v", got, want)
	}
	if got := p.Take(); got != (Counts{}) {
		t.Errorf("%+v were counted twice", got)
	}
}
