package web

import (
	"cmp"
	"context"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/bridge"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/pager"
)

var engineCalls = bridge.Provided[engine.Index, engine.Options, engine.Inspector]()

// Source is an index file on a server.
type Source struct {
	Name   string // for messages
	Caller *Caller
	Get    Get
}

// OpenFile opens it as far as its header.
func (s Source) OpenFile(ctx context.Context, options pager.Options) (*pager.File, error) {
	if ctx == nil {
		return nil, fault.ErrNilContext
	}
	return pager.OpenDevice(ctx, s.Name, &file{caller: s.Caller, get: s.Get}, options)
}

// Open is engine.Open, with the costs of a remote device unless options has others.
func (s Source) Open(ctx context.Context, options engine.Options) (*engine.Index, error) {
	options.Device = cmp.Or(options.Device, engine.Remote())
	return engineCalls.Open(ctx, options, func(o pager.Options) (*pager.File, error) { return s.OpenFile(ctx, o) })
}

// Inspect is engine.Inspect.
func (s Source) Inspect(ctx context.Context) (*engine.Inspector, error) {
	return engineCalls.Inspect(func(o pager.Options) (*pager.File, error) { return s.OpenFile(ctx, o) })
}
