package servers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
)

// stamp tells a commit from all others. A writer never uses a number twice, even if that commit failed.
type stamp struct{ writer, number int }

// piecesPerCommit are added together, so that half a commit shows.
const piecesPerCommit = 3

// fill makes the changes of one commit.
func fill(tx *collection.Tx, kind collection.Kind, s stamp) (err error) {
	for piece := range piecesPerCommit {
		if kind == collection.Points {
			// Points accumulate, so a commit that is made twice shows.
			err = errors.Join(err, tx.AddPoint(engine.Point{X: int64(s.writer), Y: int64(s.number), ID: uint64(piece)}))
		} else {
			err = errors.Join(err, tx.AddText(fmt.Sprint(s.writer, s.number, piece), strings.NewReader("piece")))
		}
	}
	if kind == collection.Text {
		// Each commit replaces this, so a lost delete shows, and so do commits in the wrong order.
		err = errors.Join(err, tx.AddText(fmt.Sprint("latest of ", s.writer), strings.NewReader(latestWord(s))))
	}
	return err
}

func latestWord(s stamp) string { return fmt.Sprintf("latest%dat%d", s.writer, s.number) }

// commitsIn fails unless each commit in an index is there whole, and once.
func commitsIn(ctx context.Context, index *engine.Index, kind collection.Kind) (map[stamp]bool, error) {
	read := readDocuments
	if kind == collection.Points {
		read = readPoints
	}
	pieces, err := read(ctx, index)
	if err != nil {
		return nil, err
	}
	commits := map[stamp]bool{}
	for s, found := range pieces {
		slices.Sort(found)
		if !slices.Equal(found, []int{0, 1, 2}) {
			return nil, fmt.Errorf("commit %+v has the pieces %v", s, found)
		}
		commits[s] = true
	}
	return commits, nil
}

func readPoints(ctx context.Context, index *engine.Index) (map[stamp][]int, error) {
	pieces := map[stamp][]int{}
	points := index.Points(ctx, math.MinInt64, math.MaxInt64, math.MaxInt64)
	for p := range points.All() {
		s := stamp{int(p.X), int(p.Y)}
		pieces[s] = append(pieces[s], int(p.ID))
	}
	return pieces, points.Err()
}

func readDocuments(ctx context.Context, index *engine.Index) (map[stamp][]int, error) {
	names, err := namesWith(ctx, index, "piece")
	if err != nil {
		return nil, err
	}
	pieces := map[stamp][]int{}
	latest := map[int]int{}
	for _, name := range names {
		var s stamp
		var piece int
		if _, err := fmt.Sscan(name, &s.writer, &s.number, &piece); err != nil {
			return nil, fmt.Errorf("the name %q: %w", name, err)
		}
		pieces[s] = append(pieces[s], piece)
		latest[s.writer] = max(latest[s.writer], s.number)
	}
	var got, want []string
	for writer, number := range latest {
		want = append(want, latestWord(stamp{writer, number}))
	}
	slices.Sort(want)
	words := index.Keys(ctx, []byte("latest"))
	for word := range words.All() {
		got = append(got, string(word))
	}
	if words.Err() == nil && !slices.Equal(got, want) {
		return nil, fmt.Errorf("the replaced documents have %q, want %q", got, want)
	}
	return pieces, words.Err()
}

func namesWith(ctx context.Context, index *engine.Index, word string) (texts []string, err error) {
	colors, _, err := index.Search(ctx, word)
	if err != nil {
		return nil, err
	}
	names := index.Names(ctx, colors.Iterate)
	for name := range names.All() {
		texts = append(texts, string(name.Text))
	}
	return texts, names.Err()
}
