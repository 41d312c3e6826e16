package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/bench/internal/text/fts5"
	"github.com/tinct/tinct/bench/internal/text/lucene"
	"github.com/tinct/tinct/bench/internal/text/tinct"
)

var textEngineNames = []string{"tinct-cold", "tinct-warm", "lucene", "fts5", "fts5-prefix"}

func newTextEngine(ctx context.Context, name, work string, jitWarmUp time.Duration) (text.Engine, error) {
	switch name {
	case "tinct-cold":
		return tinct.Cold(), nil
	case "tinct-warm":
		return tinct.Warm(), nil
	case "lucene":
		return lucene.New(ctx, filepath.Join(work, "java"), jitWarmUp)
	case "fts5":
		return fts5.Plain(), nil
	case "fts5-prefix":
		return fts5.WithPrefixIndexes(), nil
	}
	return nil, fmt.Errorf("no engine is called %q; there are %s", name, strings.Join(textEngineNames, ", "))
}
