package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// status shares standard error between warnings and, on a terminal, a progress
// bar for one stage at a time.
type status struct {
	stderr     io.Writer
	onTerminal bool

	mu    sync.Mutex
	stage string
	bar   *progressbar.ProgressBar
}

func newStatus(stderr io.Writer) *status {
	file, ok := stderr.(*os.File)
	return &status{stderr: stderr, onTerminal: ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"}
}

// show draws a stage's progress. A total below 1 is unknown.
func (s *status) show(stage string, done, total int64) {
	if !s.onTerminal {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if total < 1 {
		total = -1
	} else {
		done = min(done, total)
	}
	if s.bar == nil || stage != s.stage {
		s.erase()
		s.stage = stage
		s.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(s.stderr),
			progressbar.OptionSetDescription(stage),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetSpinnerChangeInterval(0), // or a goroutine would draw over warnings
			progressbar.OptionClearOnFinish(),
		)
	}
	_ = s.bar.Set64(done)
}

// clear removes the bar until the next call of show.
func (s *status) clear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.erase()
}

func (s *status) erase() {
	if s.bar != nil {
		_ = s.bar.Clear()
		s.bar = nil
	}
}

func (s *status) warn(message string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.bar != nil {
		_ = s.bar.Clear()
	}
	printMessage(s.stderr, "tinct: warning: "+message)
}
