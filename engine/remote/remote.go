// Package remote queries an index file in place, behind any HTTP server that honours ranges.
//
// The requests of a round go out together, so a query takes as many round trips as [engine.Stats] counts rounds.
// Opening takes one or two.
//
// A request is tried again after 408, 429 or a server's error, a broken connection, a cut reply or a stall. A
// context ends all of that at once. What fails in the end matches [engine.ErrIO], and never [engine.ErrCorrupt].
// It may also match [io/fs.ErrNotExist], [io/fs.ErrPermission], [ErrReplaced] or [ErrNoRanges]. No error shows the
// URL's query or password.
package remote

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/web"
	"github.com/tinct/tinct/internal/fault"
)

var (
	// ErrReplaced means that the server now has another file than the one that was opened. Open it again.
	ErrReplaced = web.ErrReplaced
	// ErrNoRanges means that the server did not send the bytes that were asked for, but the whole file or some others.
	ErrNoRanges = web.ErrNoRanges
)

// Options configures an open index. The zero value is a good default, with no cache.
type Options struct {
	// Read is as for a local file, but a zero Device means [engine.Remote].
	Read engine.Options
	// Client makes the requests. Give one to add headers or to trust other certificates, and let its transport
	// keep as many idle connections as Limits.InFlight.
	Client *http.Client
	Limits Limits
}

// Limits says how much is asked of a server, and how long it is waited for. Zeros mean the defaults.
type Limits struct {
	// InFlight is the most requests under way at once, over all queries. The default is 256.
	InFlight int
	// Attempts is how often a request is made before its failure is reported. The default is 6.
	Attempts int
	// Stall is how long an attempt may go without moving a byte. The default is 10 s. The pauses between attempts
	// start at about a hundredth of it, and double.
	Stall time.Duration
}

// Open opens the index file at an http or https URL, which may be presigned. The context is for opening alone.
func Open(ctx context.Context, url string, options Options) (*engine.Index, error) {
	source, err := newSource(url, options)
	if err != nil {
		return nil, err
	}
	return source.Open(ctx, options.Read)
}

// Inspect is [engine.Inspect] for a URL. It does not use options.Read.
func Inspect(ctx context.Context, url string, options Options) (*engine.Inspector, error) {
	source, err := newSource(url, options)
	if err != nil {
		return nil, err
	}
	return source.Inspect(ctx)
}

func newSource(address string, options Options) (web.Source, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Host == "" {
		// What is secret in a malformed URL cannot be told, so none of it is shown.
		return web.Source{}, fault.Invalid("the URL is not of the form http://HOST/PATH or https://HOST/PATH")
	}
	caller, err := web.NewCaller(web.Limits(options.Limits))
	if err != nil {
		return web.Source{}, err
	}
	client := web.Watched{Client: withoutReferer(options.Client), Stall: caller.Stall}
	name := url.URL{Scheme: parsed.Scheme, Host: parsed.Host, Path: parsed.Path}
	return web.Source{Name: name.String(), Caller: caller, Get: getter(client, address)}, nil
}

func getter(client web.Client, address string) web.Get {
	return func(ctx context.Context, byteRange, etag string) (*http.Response, error) {
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
		if err != nil {
			return nil, fault.Invalid("no request can be made of the URL")
		}
		request.Header.Set("Range", byteRange)
		request.Header.Set("Accept-Encoding", "identity")
		if etag != "" {
			request.Header.Set("If-Match", etag)
		}
		reply, err := client.Do(request)
		if err != nil || reply.StatusCode < http.StatusMultipleChoices {
			return reply, err
		}
		// Reading a short error page keeps its connection.
		const shortPage = 16 << 10
		_, _ = io.CopyN(io.Discard, reply.Body, shortPage)
		_ = reply.Body.Close()
		return nil, web.Refusal(reply)
	}
}

// sharedTransport keeps connections from one round to the next. Go's default keeps two for a host.
var sharedTransport = sync.OnceValue(func() *http.Transport {
	return &http.Transport{Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: 1024, IdleConnTimeout: 90 * time.Second}
})

// withoutReferer gives a client that does not tell the target of a redirect the URL before, with its signature.
func withoutReferer(given *http.Client) *http.Client {
	client := http.Client{Transport: sharedTransport()}
	if given != nil {
		client = *given
	}
	ownCheck := client.CheckRedirect
	client.CheckRedirect = func(request *http.Request, via []*http.Request) error {
		const mostRedirects = 10
		request.Header.Del("Referer")
		if ownCheck != nil {
			return ownCheck(request, via)
		}
		if len(via) >= mostRedirects {
			return http.ErrUseLastResponse
		}
		return nil
	}
	return &client
}
