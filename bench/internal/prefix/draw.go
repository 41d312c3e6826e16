package prefix

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/text"
)

var lengths = []int{1, 2, 3, 4, 6}

const queriesPerLength = 40

// draw picks, for each length, the starts of (word, document) pairs chosen evenly among those whose
// word is long enough. A common prefix may so come up more than once, as it would from users.
//
// Each pair gets a hash as its ticket and the lowest tickets win. A word repeated in a document gets
// the same ticket again, so one pass does it, without a set of each document's words.
func draw(ctx context.Context, c corpus.Corpus, seed uint64) ([]text.Query, error) {
	lotteries := make([]lottery, len(lengths))
	salt := scramble(seed)
	err := c.EachWord(ctx, func(id uint32, word []byte) {
		pair := scramble(salt + uint64(id))
		for _, char := range word {
			pair = (pair ^ uint64(char)) * 0x100000001b3
		}
		for i, length := range lengths {
			if len(word) < length {
				break
			}
			if ticket := scramble(pair + uint64(length)); lotteries[i].admits(ticket) {
				lotteries[i].enter(ticket, string(word[:length]))
			}
		}
	})
	if err != nil {
		return nil, err
	}
	var entries []entry
	for i, winners := range lotteries {
		if len(winners) == 0 {
			return nil, fmt.Errorf("corpus %s has no word of length %d or more", c.Name, lengths[i])
		}
		entries = append(entries, winners...)
	}
	// Lengths take turns at random, so that drift during a pass favours none.
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(scramble(a.ticket), scramble(b.ticket)) })
	queries := make([]text.Query, len(entries))
	for i, e := range entries {
		queries[i].Prefix = e.prefix
	}
	return queries, nil
}

type entry struct {
	ticket uint64
	prefix string
}

// lottery holds the lowest tickets so far, in order.
type lottery []entry

func (l lottery) admits(ticket uint64) bool {
	return len(l) < queriesPerLength || ticket < l[len(l)-1].ticket
}

func (l *lottery) enter(ticket uint64, prefix string) {
	place, held := slices.BinarySearchFunc(*l, ticket, func(e entry, t uint64) int { return cmp.Compare(e.ticket, t) })
	if !held {
		*l = slices.Insert(*l, place, entry{ticket, prefix})[:min(len(*l)+1, queriesPerLength)]
	}
}

// scramble is SplitMix64's finalizer. Unlike hash/maphash it gives the same values in every run.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
