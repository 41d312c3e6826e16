//go:build !unix

package pager

func mapArena(size int) ([]byte, error) { return make([]byte, size), nil }

func unmapArena([]byte) {}
