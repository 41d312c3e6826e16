package objects

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/report"
	"github.com/tinct/tinct/bench/internal/workload"
)

// A reader is a child process, and talks in gobs. It takes a readerJob, and says true once it has opened
// the index. It starts when it is told true, and ends with a readerOutcome.
type readerJob struct {
	Endpoint  string
	Route     routeKind
	Questions []question
	// First is the question to start at, so that readers do not ask the same at the same time.
	First int
	Span  time.Duration
}

type readerOutcome struct {
	Elapsed time.Duration
	// Milliseconds has each query's time.
	Milliseconds []float64
	Requests     int64
}

// Read is a reader's side. It asks one query at a time, and checks each answer.
func Read(ctx context.Context, in io.Reader, out io.Writer) (err error) {
	orders, replies := gob.NewDecoder(in), gob.NewEncoder(out)
	var job readerJob
	if err := orders.Decode(&job); err != nil {
		return err
	}
	r := route{kind: job.Route}
	defer func() { err = errors.Join(err, r.close()) }()
	if err := r.open(ctx, job.Endpoint); err != nil {
		return err
	}
	if err := replies.Encode(true); err != nil {
		return err
	}
	if err := orders.Decode(new(bool)); err != nil {
		return err
	}
	var outcome readerOutcome
	start := time.Now()
	for i := job.First; outcome.Elapsed < job.Span; i++ {
		stats, err := job.Questions[i%len(job.Questions)].ask(ctx, r.index)
		if err != nil {
			return err
		}
		outcome.Milliseconds = append(outcome.Milliseconds, milliseconds(stats.Elapsed))
		outcome.Requests += stats.Reads
		outcome.Elapsed = time.Since(start)
	}
	return replies.Encode(outcome)
}

// reader is the parent's side.
type reader struct {
	process    *exec.Cmd
	input      io.Closer
	orders     *gob.Encoder
	replies    *gob.Decoder
	complaints strings.Builder
}

func (s *session) startReader(ctx context.Context) (*reader, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	r := &reader{process: exec.CommandContext(ctx, program, s.ReaderCommand)}
	r.process.Stderr = &r.complaints
	input, inputErr := r.process.StdinPipe()
	output, outputErr := r.process.StdoutPipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return nil, err
	}
	r.input = input
	r.orders = gob.NewEncoder(input)
	r.replies = gob.NewDecoder(output)
	return r, r.process.Start()
}

// end also ends a reader that is waiting for an order.
func (r *reader) end() error {
	_ = r.input.Close()
	if err := r.process.Wait(); err != nil {
		return fmt.Errorf("a reader: %w\n%s", err, &r.complaints)
	}
	return nil
}

// runReaders starts the readers' clocks together, once all are ready.
func (s *session) runReaders(ctx context.Context, job readerJob, count int) (outcomes []readerOutcome, err error) {
	ctx, kill := context.WithCancel(ctx)
	defer kill()
	var readers []*reader
	defer func() {
		if err != nil {
			kill()
		}
		for _, r := range readers {
			err = errors.Join(err, r.end())
		}
	}()
	for i := range count {
		r, err := s.startReader(ctx)
		if err != nil {
			return nil, err
		}
		readers = append(readers, r)
		job.First = i * len(job.Questions) / count
		if err := r.orders.Encode(job); err != nil {
			return nil, err
		}
	}
	for _, r := range readers {
		if err := r.replies.Decode(new(bool)); err != nil {
			return nil, err
		}
	}
	s.proxy.Take()
	for _, r := range readers {
		if err := r.orders.Encode(true); err != nil {
			return nil, err
		}
	}
	outcomes = make([]readerOutcome, count)
	var stated int64
	for i, r := range readers {
		if err := r.replies.Decode(&outcomes[i]); err != nil {
			return nil, err
		}
		stated += outcomes[i].Requests
	}
	if counted := s.proxy.Take().Requests; counted != stated {
		return nil, fmt.Errorf("the server counts %d requests, but the readers' Stats have %d", counted, stated)
	}
	return outcomes, nil
}

// readers has several processes ask a workload at once, on each route.
func (s *session) readers(ctx context.Context, w workload.Workload) (string, error) {
	table := report.Table{Header: []string{"", "processes", "queries a second", "ms, mean", "ms, worst"}}
	for _, r := range s.routes {
		s.Progress.Printf("%s, %s: readers", s.name, r.kind)
		questions, err := r.questions(w)
		if err != nil {
			return "", err
		}
		for _, count := range s.Readers {
			outcomes, err := s.runReaders(ctx, readerJob{Endpoint: s.proxy.URL, Route: r.kind, Questions: questions, Span: s.Span}, count)
			if err != nil {
				return "", fmt.Errorf("%s, %s: %w", s.name, r.kind, err)
			}
			var rate float64
			var times []float64
			for _, outcome := range outcomes {
				rate += float64(len(outcome.Milliseconds)) / outcome.Elapsed.Seconds()
				times = append(times, outcome.Milliseconds...)
			}
			table.Add(string(r.kind), append([]string{fmt.Sprint(count)}, report.Numbers([]float64{rate, measure.Mean(times), slices.Max(times)})...)...)
		}
	}
	paragraph := fmt.Sprintf("Each process asks the %s one at a time, for %s. They share this machine with the proxy and the server.", w.Subject, s.Span)
	return s.section("readers", paragraph, table), nil
}
