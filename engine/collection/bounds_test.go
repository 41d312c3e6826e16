package collection

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/tinct/tinct/engine"
)

// fourDays has a segment for each of four days of a log, in which the users 0 to 999 each have an event.
func fourDays(t *testing.T) (*Collection, *Snapshot) {
	c, err := Create(t.Context(), t.TempDir(), Schema{Kind: Pairs, Numbered: true, Structure: engine.BuildOptions{Range: true, Top: 3}}, Options{})
	noError(t, err)
	t.Cleanup(func() { noError(t, c.Close()) })
	for day := range 4 {
		tx := c.Begin(t.Context())
		for user := range uint32(1000) {
			noError(t, tx.AddPair(fmt.Appendf(nil, "day%d-%04d", day, user), user))
		}
		_, err := tx.Commit(nil)
		noError(t, err)
	}
	s, err := c.Snapshot()
	noError(t, err)
	t.Cleanup(func() { noError(t, s.Close()) })
	return c, s
}

func TestAPrefixIsOneRoundAndOneRequestToEachSegmentThatMayHaveIt(t *testing.T) {
	_, s := fourDays(t)
	for prefix, requests := range map[string]int64{"day": 4, "day2": 1, "day2-05": 1, "day7": 0, "c": 0} {
		_, stats, err := s.Prefix(t.Context(), []byte(prefix))
		noError(t, err)
		if stats.Reads != requests || stats.Rounds != min(requests, 1) {
			t.Errorf("%s* took %d requests in %d rounds, want %d", prefix, stats.Reads, stats.Rounds, requests)
		}
	}
}

func TestTopFallsBackWhereDeletesEmptyAStoredList(t *testing.T) {
	c, _ := fourDays(t)
	tx := c.Begin(t.Context())
	for _, user := range []uint64{999, 998, 997, 996, 5000} {
		noError(t, tx.Delete(user))
	}
	receipt, err := tx.Commit(nil)
	noError(t, err)
	if !slices.Equal(receipt.MissingColors, []uint32{5000}) {
		t.Errorf("%v are missing", receipt.MissingColors)
	}
	s, err := c.Snapshot()
	noError(t, err)
	defer func() { noError(t, s.Close()) }()
	if top, _, err := s.Top(t.Context(), []byte("day"), 2); err != nil || !slices.Equal(top, []uint32{995, 994}) {
		t.Errorf("the top is %v, %v", top, err)
	}
}

func TestDeletesCostTheTopNoRoundWhereRoundsAreDear(t *testing.T) {
	for _, stored := range []int{0, 3, 5} {
		schema := Schema{Kind: Pairs, Numbered: true, Structure: engine.BuildOptions{Top: stored, BlockSize: 512}}
		c, err := Create(t.Context(), t.TempDir(), schema, Options{Read: engine.Options{Device: engine.Remote()}})
		noError(t, err)
		add, remove := c.Begin(t.Context()), c.Begin(t.Context())
		for user := range uint32(1000) {
			noError(t, add.AddPair(fmt.Appendf(nil, "day%d", user), user))
		}
		for user := range uint64(9) {
			noError(t, remove.Delete(999-user))
		}
		for _, tx := range []*Tx{add, remove} {
			_, err = tx.Commit(nil)
			noError(t, err)
		}
		s, err := c.Snapshot()
		noError(t, err)
		top, stats, err := s.Top(t.Context(), []byte("day"), 3)
		noError(t, errors.Join(err, s.Close(), c.Close()))
		if !slices.Equal(top, []uint32{990, 989, 988}) || stats.Rounds != 1 {
			t.Errorf("with lists of %d, the top is %v after %d rounds", stored, top, stats.Rounds)
		}
	}
}

func TestRanksNeedOneSegment(t *testing.T) {
	c, s := fourDays(t)
	if _, _, err := s.RankRange(t.Context(), 0, 5); !errors.Is(err, engine.ErrNotBuilt) {
		t.Errorf("ranks of four segments gave %v", err)
	}
	if _, _, err := s.Relax(t.Context(), "day", 1); !errors.Is(err, engine.ErrNotBuilt) {
		t.Errorf("relaxation gave %v", err)
	}
	noError(t, c.Compact(t.Context()))
	compacted, err := c.Snapshot()
	noError(t, err)
	if colors, _, err := compacted.RankRange(t.Context(), 998, 1002); err != nil || colors.String() != "{0,1,998,999}" {
		t.Errorf("ranks of one segment gave %v, %v", colors, err)
	}
	noError(t, compacted.Close())
	if _, _, err := compacted.Prefix(t.Context(), nil); !errors.Is(err, engine.ErrClosed) {
		t.Errorf("a closed snapshot gave %v", err)
	}
}
