package sqlite_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/ncruces/go-sqlite3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/remote"
	"github.com/tinct/tinct/engine/sqlite"
)

// hook runs in place of a server's answer, once it is set.
type hook = atomic.Pointer[http.HandlerFunc]

func (db *database) registerRemote(name, path string, instead *hook) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if handler := instead.Load(); handler != nil {
			(*handler)(w, r)
			return
		}
		w.Header().Set("ETag", `"1"`)
		http.ServeFile(w, r, path)
	}))
	db.t.Cleanup(server.Close)
	ix := must(remote.Open(db.t.Context(), server.URL, remote.Options{}))
	db.t.Cleanup(func() { check(ix.Close()) })
	check(sqlite.Register(db.Conn, name, ix))
}

func TestARemoteIndexAgreesWithPlainSQL(t *testing.T) {
	db := newDatabase(t, textTables)
	db.registerRemote("words", db.buildTexts(600, engine.BuildOptions{Range: true, Top: 16}), new(hook))
	db.compareWithPlainSQL(8)
	db.registerRemote("map", buildPoints(t, engine.BuildOptions{}, db.randomPoints(400)), new(hook))
	db.comparePoints("<=")
}

func TestAReadThatHangsOrFailsEndsTheStatement(t *testing.T) {
	db := newDatabase(t, textTables)
	var instead hook
	db.registerRemote("words", db.buildTexts(600, engine.BuildOptions{}), &instead)
	db.registerRemote("map", buildPoints(t, engine.BuildOptions{}, db.randomPoints(4000)), &instead)
	var trouble http.HandlerFunc
	check(db.CreateFunction("trouble", 0, 0, func(sqlite3.Context, ...sqlite3.Value) { instead.Store(new(trouble)) }))
	for _, sql := range []string{
		"SELECT color FROM words_prefix(coalesce(trouble(), 'a'))",
		"SELECT trouble(), color FROM words_prefix('a') ORDER BY color DESC",
		"SELECT trouble(), name FROM words_prefix('a')",
		"SELECT id FROM map_points(coalesce(trouble(), '-inf'), 'inf', 'inf')",
	} {
		ctx, cancel := context.WithCancel(t.Context())
		db.SetInterrupt(ctx)
		instead.Store(nil)
		trouble = func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) }
		db.expectError(sql, "403")

		instead.Store(nil)
		trouble = func(_ http.ResponseWriter, r *http.Request) {
			cancel()
			<-r.Context().Done()
		}
		if _, err := db.try(sql); !errors.Is(err, sqlite3.INTERRUPT) {
			t.Errorf("%s gave %v", sql, err)
		}
		cancel()
	}
}
