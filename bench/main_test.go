package main

import (
	"errors"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tinct/tinct/bench/internal/peer/postgres"
	"github.com/tinct/tinct/bench/internal/text/lucene"
	"github.com/tinct/tinct/bench/internal/text/released"
)

// TestMain lets the test binary stand in for the program, as the child process of scale, events and remote.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && (os.Args[1] == stepCommand || os.Args[1] == readerCommand) {
		main()
		return
	}
	m.Run()
}

func run(t *testing.T, arguments ...string) (string, error) {
	t.Helper()
	var out strings.Builder
	command := newRootCommand()
	command.SetOut(&out)
	command.SetErr(io.Discard)
	command.SetArgs(append([]string{"--repeats=2"}, arguments...))
	err := command.ExecuteContext(t.Context())
	return out.String(), err
}

func expectReport(t *testing.T, report string, err error, patterns ...string) {
	t.Helper()
	if errors.Is(err, lucene.ErrMissing) || errors.Is(err, released.ErrMissing) || errors.Is(err, postgres.ErrMissing) {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(report) {
			t.Errorf("nothing matches %q in:\n%s", pattern, report)
		}
	}
}
