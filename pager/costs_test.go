package pager

import (
	"testing"
	"time"
)

func TestDearRoundsHoldMore(t *testing.T) {
	const blockSize, size = 64 << 10, 24 << 20
	path, _ := writeFile(t, t.TempDir(), blockSize, size/blockSize+8)
	for round, want := range map[time.Duration]struct{ oneRead, eightTasks int64 }{
		time.Millisecond:      {2, 8},
		30 * time.Millisecond: {1, 1},
	} {
		file, err := Open(path, Options{Buffered: true, Costs: Costs{Round: round, Request: time.Millisecond, BytesPerSecond: 100e6}})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = file.Close() }()
		section := file.Sections()[1]
		r := file.Begin(t.Context())
		defer r.End()
		if _, err := r.Read(nil, section, 0, size, ""); err != nil || r.Rounds != want.oneRead {
			t.Errorf("with rounds of %s, 24 MiB took %d: %v", round, r.Rounds, err)
		}
		r.Counts = Counts{}
		err = r.Together(8, 8, func(i int) error {
			_, err := r.Read(nil, section, int64(i)<<20, 1<<20, "")
			return err
		})
		if err != nil || r.Rounds != want.eightTasks {
			t.Errorf("with rounds of %s, eight tasks of 1 MiB took %d: %v", round, r.Rounds, err)
		}
	}
}
