package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/testscript"
	"pgregory.net/rapid"

	"github.com/tinct/tinct/engine"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tinct": main})
}

func TestScripts(t *testing.T) {
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join(here, "testdata/script"),
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status":  checkStatus,
			"flip":    flipByte,
			"only":    checkOnlyFiles,
			"segment": findSegment,
		},
		Setup: func(env *testscript.Env) error {
			env.Setenv("V1", filepath.Join(here, "../../engine/testdata/v1"))
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "permissions" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return os.Geteuid() > 0, nil // root reads everything, and Windows has no modes
		},
	})
}

// checkStatus is "status N COMMAND...": the command exits with exactly N. tinct runs in this process, which is
// many times quicker, and does not get the script's stdin or env.
func checkStatus(ts *testscript.TestScript, _ bool, args []string) {
	want := "exit status " + args[0]
	var got string
	if args[1] == "tinct" {
		got = fmt.Sprint("exit status ", executeInScript(ts, args[2:]))
	} else {
		got = fmt.Sprint(ts.Exec(args[1], args[2:]...))
	}
	if got != want {
		ts.Fatalf("got %s, want %s", got, want)
	}
}

// workingFolder is held by the one script whose folder the process is in.
var workingFolder sync.Mutex

func executeInScript(ts *testscript.TestScript, args []string) (status int) {
	workingFolder.Lock()
	defer workingFolder.Unlock()
	before, err := os.Getwd()
	ts.Check(err)
	ts.Check(os.Chdir(ts.MkAbs(".")))
	defer func() { ts.Check(os.Chdir(before)) }()
	root := newRootCommand()
	root.SetIn(strings.NewReader(""))
	root.SetOut(ts.Stdout())
	root.SetErr(ts.Stderr())
	return execute(context.Background(), root, args)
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

// findSegment is "segment DIR": it sets $SEGMENT to the name of a collection's only segment.
func findSegment(ts *testscript.TestScript, _ bool, args []string) {
	paths, err := filepath.Glob(filepath.Join(ts.MkAbs(args[0]), "segment-*"))
	ts.Check(err)
	if len(paths) != 1 {
		ts.Fatalf("%s has the segments %q", args[0], paths)
	}
	ts.Setenv("SEGMENT", filepath.Base(paths[0]))
}

// flipByte is "flip FILE OFFSET": it damages one byte.
func flipByte(ts *testscript.TestScript, _ bool, args []string) {
	data := []byte(ts.ReadFile(args[0]))
	offset, err := strconv.Atoi(args[1])
	ts.Check(err)
	data[offset] ^= 0xff
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o666))
}

// runInProcess suits input that is too large to write into a script.
func runInProcess(t *testing.T, stdin string, args ...string) (stdout string, err error) {
	var output strings.Builder
	root := newRootCommand()
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&output)
	root.SetErr(t.Output())
	root.SetArgs(args)
	err = root.ExecuteContext(t.Context())
	return output.String(), err
}

func TestRefusalsPastALimitNameIt(t *testing.T) {
	t.Chdir(t.TempDir())
	longest := strings.Repeat("k", engine.MaxKeyLen) + "\tx\n"
	if _, err := runInProcess(t, longest, "build", "pairs", "-o", "index", "--memory", "1MiB", "-"); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ args, stdin, want string }{
		{"build pairs -o index --memory 1MiB -", "k" + longest, fmt.Sprint("the limit is ", engine.MaxKeyLen)},
		{"build pairs -o index --memory 1023KiB -", longest, "at least 1 MiB"},
		{"search index --batch -", strings.Repeat("(", 1<<20), "deep"},
	} {
		if _, err := runInProcess(t, c.stdin, strings.Fields(c.args)...); err == nil || !strings.Contains(describeError(err), c.want) {
			t.Errorf("%s gave %v, want %q", c.args, err, c.want)
		}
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
