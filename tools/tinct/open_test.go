package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tinct/tinct/engine"
)

func TestDeviceFlag(t *testing.T) {
	measured := engine.Device{Round: 45 * time.Microsecond, Request: 6500 * time.Nanosecond, BytesPerSecond: 2700e6}
	for text, want := range map[string]engine.Device{
		"hdd": engine.HDD(), formatDevice(measured): measured, formatDevice(engine.Remote()): engine.Remote(),
		"rate=1MiB, request=8ms": {Request: 8 * time.Millisecond, BytesPerSecond: 1 << 20},
	} {
		var flag deviceFlag
		if err := flag.Set(text); err != nil || flag.Device != want {
			t.Errorf("%q gave %+v, %v", text, flag.Device, err)
		}
	}
	for _, text := range []string{"", "tape", "request=8ms", "rate=1MB", "request=8,rate=1MB", "request=-8ms,rate=1MB", "request=8ms,rate=1,5MB", "hdd,rate=1MB"} {
		if err := new(deviceFlag).Set(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestDeviceAndResidentChangeOnlyTheCost(t *testing.T) {
	t.Chdir(t.TempDir())
	var rows strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&rows, "%d\t%d\n", i, i*7919%20_000)
	}
	if _, err := runInProcess(t, rows.String(), strings.Fields("build points -o index --block-size 512 -")...); err != nil {
		t.Fatal(err)
	}
	ask := func(flags string) jsonStats {
		var got struct {
			Count int
			Stats jsonStats
		}
		text, err := runInProcess(t, "", strings.Fields("points index 0 20000 4999 --count --json "+flags)...)
		if err != nil || json.Unmarshal([]byte(text), &got) != nil || got.Count != 5000 {
			t.Fatalf("%s gave %s, %v", flags, text, err)
		}
		return got.Stats
	}
	plain, hdd := ask("--device request=1ns,rate=1MB"), ask("--device hdd")
	if plain.GapBlocks != 0 || hdd.Blocks != plain.Blocks || hdd.Reads >= plain.Reads || hdd.Bytes != plain.Bytes+512*hdd.GapBlocks {
		t.Errorf("without bridges it took %+v, and on a hard disk %+v", plain, hdd)
	}
	if onDisk := ask("--resident 0"); onDisk.Rounds <= plain.Rounds {
		t.Errorf("with nothing resident it took %+v", onDisk)
	}
	found := &answer{stats: engine.Stats{Blocks: 5, GapBlocks: 8}}
	if line := new(printer).describeStats(found, 0); !strings.HasSuffix(line, ", gap blocks 8") {
		t.Errorf("--stats says %s", line)
	}
	if lines := new(explanation).lines(found.stats, 0); !strings.HasPrefix(lines[len(lines)-1], "gaps: 8 blocks") {
		t.Errorf("--explain says %q", lines)
	}
}
