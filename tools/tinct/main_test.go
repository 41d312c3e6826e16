package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/testscript"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tinct": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": checkStatus,
			"only":   checkOnlyFiles,
		},
	})
}

// checkStatus is "status N COMMAND...": the command exits with exactly N.
func checkStatus(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// checkOnlyFiles is "only DIR NAME...": the folder holds these and nothing else.
func checkOnlyFiles(ts *testscript.TestScript, _ bool, args []string) {
	entries, err := os.ReadDir(ts.MkAbs(args[0]))
	ts.Check(err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if strings.Join(names, " ") != strings.Join(args[1:], " ") {
		ts.Fatalf("%s holds %q", args[0], names)
	}
}

func TestEscapedTextIsInertAndJSONRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := rapid.SliceOf(rapid.SampledFrom([]string{"a", "é", "😀", `"`, `\`, "\t", "\n", "\x1b", "\x7f", "\u009b", "\u202e", "\ufffd", "\x9b"}))
		text := strings.Join(pieces.Draw(t, "pieces"), "")
		asJSON := appendJSONString(nil, []byte(text))
		for _, escaped := range []string{plain(text), string(asJSON)} {
			if !utf8.ValidString(escaped) || strings.ContainsAny(escaped, "\t\n\x1b\x7f\u009b\u202e") {
				t.Fatalf("%q is not inert", escaped)
			}
		}
		var decoded string
		if err := json.Unmarshal(asJSON, &decoded); err != nil || utf8.ValidString(text) && decoded != text {
			t.Fatalf("%s decodes to %q, %v", asJSON, decoded, err)
		}
	})
}

func TestByteSize(t *testing.T) {
	const refused = -1
	for text, want := range map[string]byteSize{
		"0": 0, "512": 512, "4k": 4096, "64MiB": 64 << 20, "1MB": 1e6, "1.5G": 3 << 29,
		"": refused, "-1": refused, "lots": refused, "1,5GiB": refused, "9EiB": refused,
	} {
		got := byteSize(refused)
		if err := got.Set(text); got != want || (err != nil) != (want == refused) {
			t.Errorf("%q gave %d, %v; want %d", text, got, err, want)
		}
	}
}
