// Package objects is the benchmark of object storage. It puts indexes on an S3 server in this process, and
// queries them with no cache through a proxy that makes the server seem far away.
package objects

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"time"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/eventlog"
	"github.com/tinct/tinct/bench/internal/events"
	"github.com/tinct/tinct/bench/internal/indexdir"
	"github.com/tinct/tinct/bench/internal/proxy"
	"github.com/tinct/tinct/bench/internal/report"
	"github.com/tinct/tinct/bench/internal/text/tinct"
	"github.com/tinct/tinct/bench/internal/workload"
	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/s3test"
)

// structure keeps longer top lists than are asked for, so that they outlast a few deletes.
var structure = engine.BuildOptions{Range: true, Top: 100}

// Benchmark is how to measure.
type Benchmark struct {
	Dir  string
	Seed uint64
	Link proxy.Link
	// PerGroup is the number of queries in a column. Ranges have half as many.
	PerGroup int
	// CollectionDocuments is the most documents of a corpus that go into its collection.
	CollectionDocuments int
	// Readers has the numbers of processes that query at once, each time for Span. They run ReaderCommand.
	Readers       []int
	Span          time.Duration
	ReaderCommand string
	// Reuse keeps the index files of an earlier run.
	Reuse    bool
	Progress *log.Logger
}

// session is one set of data on a server of its own.
type session struct {
	Benchmark
	name   string
	server *httptest.Server
	proxy  *proxy.Proxy
	// raw makes the GETs that queries are compared with.
	raw       *http.Client
	fileBytes int64
	routes    []*route
}

func (b Benchmark) start(name string) (*session, error) {
	server := httptest.NewServer(s3test.NewStore())
	far, err := proxy.Start(server.URL, b.Link)
	if err != nil {
		server.Close()
		return nil, err
	}
	raw := &http.Client{Transport: &http.Transport{DisableCompression: true}}
	return &session{Benchmark: b, name: name, server: server, proxy: far, raw: raw}, nil
}

func (s *session) close() (err error) {
	for _, r := range s.routes {
		err = errors.Join(err, r.close())
	}
	s.raw.CloseIdleConnections()
	s.proxy.Close()
	s.server.Close()
	return err
}

// prepareFile builds an index in a folder of its own, and puts it on the server.
func (s *session) prepareFile(ctx context.Context, stamp string, build indexdir.Builder) error {
	s.Progress.Printf("%s: preparing the file", s.name)
	index, err := indexdir.Prepare(filepath.Join(s.Dir, "index", s.name, "tinct-remote"), indexdir.Source{Corpus: stamp}, s.Reuse, build)
	if err != nil {
		return err
	}
	return s.publishFile(ctx, filepath.Join(index.Dir, tinct.FileName))
}

// OnCorpus measures a corpus as a file and as a collection, and returns the report.
func (b Benchmark) OnCorpus(ctx context.Context, c corpus.Corpus) (markdown string, err error) {
	b.Progress.Printf("%s: drawing queries and scanning for their answers", c.Name)
	prefixes, typed, ranges, err := b.draw(ctx, c)
	if err != nil {
		return "", err
	}
	s, err := b.start(c.Name)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, s.close()) }()
	builder := tinct.Layout{Options: structure}.Cold()
	if err := s.prepareFile(ctx, c.Stamp(), func(dir string) (time.Duration, error) { return builder.Build(ctx, c, dir) }); err != nil {
		return "", err
	}
	live, err := s.publishCollection(ctx, c)
	if err != nil {
		return "", err
	}
	s.routes = []*route{{kind: fileOverHTTP, corpus: c}, {kind: fileOnS3, corpus: c}, {kind: collectionOnS3, corpus: c, live: live}}
	return join(
		func() (string, error) { return s.opening(ctx) },
		func() (string, error) { return s.queries(ctx, prefixes, oneRequestASegment) },
		func() (string, error) { return s.queries(ctx, typed, mostRounds(3)) },
		func() (string, error) { return s.queries(ctx, ranges, mostRounds(5)) },
		func() (string, error) { return s.readers(ctx, prefixes) },
		func() (string, error) { return s.commits(ctx, c) },
	)
}

func (b Benchmark) rangesPerGroup() int { return (b.PerGroup + 1) / 2 }

func (b Benchmark) draw(ctx context.Context, c corpus.Corpus) (prefixes, typed, ranges workload.Workload, err error) {
	source, err := workload.NewSource(ctx, c, b.Seed)
	if err != nil {
		return prefixes, typed, ranges, err
	}
	source.PerGroup = b.PerGroup
	prefixes, prefixesErr := source.Prefixes()
	typed, typedErr := source.Typed()
	typed.Subject = fmt.Sprintf("%s, the top %d with their names", typed.Subject, topK)
	source.PerGroup = b.rangesPerGroup()
	ranges, rangesErr := source.RangesOfAllSizes()
	return prefixes, typed, ranges, errors.Join(prefixesErr, typedErr, rangesErr)
}

// OnEvents measures ranges of an event log in a file, and returns the report.
func (b Benchmark) OnEvents(ctx context.Context, rows int64) (markdown string, err error) {
	eventLog := eventlog.Log{Rows: rows, Seed: b.Seed}
	ranges, err := events.Ranges(ctx, eventLog, b.rangesPerGroup())
	if err != nil {
		return "", err
	}
	s, err := b.start("events")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, s.close()) }()
	err = s.prepareFile(ctx, fmt.Sprintf("%+v", eventLog), func(dir string) (time.Duration, error) {
		start := time.Now()
		err := eventLog.Build(ctx, filepath.Join(dir, tinct.FileName), engine.BuildOptions{})
		return time.Since(start), err
	})
	if err != nil {
		return "", err
	}
	s.name = report.Whole(float64(rows)) + " events"
	s.routes = []*route{{kind: fileOverHTTP}, {kind: fileOnS3}}
	return join(
		func() (string, error) { return s.opening(ctx) },
		func() (string, error) { return s.queries(ctx, ranges, mostRounds(5)) },
	)
}

// join makes the parts of a report in turn.
func join(parts ...func() (string, error)) (string, error) {
	var all string
	for _, part := range parts {
		markdown, err := part()
		if err != nil {
			return "", err
		}
		all += markdown
	}
	return all, nil
}
