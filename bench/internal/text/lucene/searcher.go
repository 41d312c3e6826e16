package lucene

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/text"
)

// searcher talks to Search.java, which describes the requests. The context given to Open ends the
// process, and with it any request under way.
type searcher struct {
	process  *exec.Cmd
	requests io.WriteCloser
	replies  *bufio.Reader
	warmUp   time.Duration
}

func (e engine) Open(ctx context.Context, dir string) (text.Searcher, error) {
	process := e.java(ctx, "Search", dir)
	requests, err := process.StdinPipe()
	if err != nil {
		return nil, err
	}
	replies, err := process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := process.Start(); err != nil {
		return nil, err
	}
	return searcher{process, requests, bufio.NewReader(replies), e.warmUp}, nil
}

func (s searcher) ask(request string, queries ...text.Query) ([]int64, error) {
	words := []string{request}
	for _, query := range queries {
		words = append(words, query.Prefix)
	}
	if _, err := fmt.Fprintln(s.requests, strings.Join(words, " ")); err != nil {
		return nil, fmt.Errorf("asking the JVM: %w", err)
	}
	reply, err := s.replies.ReadString('\n')
	if err != nil {
		return nil, fmt.Errorf("the JVM gave no reply: %w", err)
	}
	var numbers []int64
	for field := range strings.FieldsSeq(reply) {
		number, err := strconv.ParseInt(field, 10, 64)
		if err != nil {
			return nil, fmt.Errorf("the JVM's reply: %w", err)
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

func (s searcher) Warm(_ context.Context, queries []text.Query) error {
	_, err := s.ask(fmt.Sprint("warm ", s.warmUp.Nanoseconds()), queries...)
	return err
}

func (s searcher) Time(_ context.Context, queries []text.Query) ([]text.Sample, error) {
	times, err := s.ask("time", queries...)
	samples := make([]text.Sample, len(times))
	for i, nanoseconds := range times {
		samples[i].Elapsed = time.Duration(nanoseconds)
	}
	return samples, err
}

func (s searcher) Answer(_ context.Context, query text.Query) (*roaring.Bitmap, error) {
	ids, err := s.ask("answer", query)
	answer := roaring.New()
	for _, id := range ids {
		answer.Add(uint32(id))
	}
	return answer, err
}

func (s searcher) Close() error { return errors.Join(s.requests.Close(), s.process.Wait()) }
