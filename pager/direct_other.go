//go:build !linux

package pager

import "os"

// checkDirect has no way to ask here, so a trial read decides.
func checkDirect(*os.File, int) error { return nil }

func directDevice(file *os.File) (device, string) { return preadPool{file}, "direct, pread pool" }
