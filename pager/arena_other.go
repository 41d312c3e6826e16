//go:build !unix

package pager

func newArena(size int) ([]byte, error) { return make([]byte, size), nil }

func freeArena([]byte) {}
