package main

import (
	"context"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/tinct/tinct/internal/s3test"
)

// secret is in every credential and signature of these tests.
const secret = "secret"

// site is a working folder beside an S3 server, which also serves plain HTTP.
type site struct {
	*s3test.Server
	t *testing.T
}

func newSite(t *testing.T) site {
	s := site{s3test.Start(t), t}
	t.Chdir(t.TempDir())
	for _, setting := range os.Environ() {
		if name, _, _ := strings.Cut(setting, "="); strings.HasPrefix(name, "AWS_") {
			t.Setenv(name, "")
		}
	}
	for _, setting := range append(s.Env(), "AWS_CONFIG_FILE=config", "AWS_SHARED_CREDENTIALS_FILE=credentials") {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv(name, value)
	}
	return s
}

// signed is the URL of a key, with a password and a signature.
func (s site) signed(key string) string {
	return strings.Replace(s.URL, "//", "//user:"+secret+"@", 1) + "/bucket/" + key + "?signature=" + secret
}

func (s site) write(path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		s.t.Fatal(err)
	}
}

func (s site) read(path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		s.t.Fatal(err)
	}
	return string(data)
}

// runUntil gives all that a command prints, which may never hold a secret.
func (s site) runUntil(ctx context.Context, command string) (status int, output string) {
	s.t.Helper()
	var printed strings.Builder
	root := newRootCommand()
	root.SetOut(&printed)
	root.SetErr(&printed)
	status = execute(ctx, root, strings.Fields(command))
	if strings.Contains(printed.String(), secret) {
		s.t.Errorf("%s shows a secret: %s", command, &printed)
	}
	return status, printed.String()
}

// expect runs a command, whose output must match a pattern.
func (s site) expect(wantStatus int, command, pattern string) (output string) {
	s.t.Helper()
	status, output := s.runUntil(s.t.Context(), command)
	if status != wantStatus || !regexp.MustCompile(pattern).MatchString(output) {
		s.t.Fatalf("%s gave status %d and %q, want %d and %q", command, status, output, wantStatus, pattern)
	}
	return output
}

// publishPairs makes the files "pairs.tsv" and "index", and publishes the second under its name.
func (s site) publishPairs(count int, flags string) {
	var rows strings.Builder
	for i := range count {
		fmt.Fprintf(&rows, "key%d\tcolor%d\n", i, i*7919%(count/2))
	}
	s.write("pairs.tsv", rows.String())
	s.expect(0, "build pairs -o index --block-size 512 pairs.tsv "+flags, "")
	s.expect(0, "publish index s3://bucket/index", `^s3://bucket/index: a file of .*; sent [1-9][\d,]+ bytes in`)
}

func TestAFileAnswersAtAURLAsOnDisk(t *testing.T) {
	s := newSite(t)
	s.publishPairs(200, "--range")
	s.expect(0, "publish index s3://bucket/index", "sent 0 bytes")
	s.expect(0, "publish "+s.signed("index")+" s3://bucket/copy", "sent [1-9]")
	for _, url := range []string{s.signed("index"), "s3://bucket/copy"} {
		for _, command := range []string{
			"prefix %s key1 --explain --device hdd", "search %s key1*", "range %s key2 key3", "complete %s key19",
			"dump %s", "dump %s --block 3", "dump %s --svg -",
		} {
			want := s.expect(0, fmt.Sprintf(command, "index"), ".")
			s.expect(0, fmt.Sprintf(command, url), "^"+regexp.QuoteMeta(want)+"$")
		}
		s.expect(exitNoResults, "prefix "+url+" none --json", `"count":0`)
		s.expect(0, "prefix "+url+" key1 --count --stats", "remote I/O")
		s.expect(0, "info "+url+" --json", `"pairs":200`)
		s.expect(0, "verify "+url, `^[a-z3]+://[\d.:/]*bucket/\w+: sound`)
		s.expect(0, "merge -o merged "+url, "200 pairs")
		s.expect(0, "bench "+url+" --queries 5 --json", `"kernel_bytes":null.*"warnings":\[\].*"device":"remote"`)
	}
	s.expect(0, "bench "+s.signed("index")+" --queries 5 --csv --plot plot.svg", "^prefix,")
	if !strings.Contains(s.read("plot.svg"), ">prefix queries on index, no cache<") {
		t.Error("the plot has another title")
	}
}

func TestACollectionOnS3TakesEveryCommand(t *testing.T) {
	s := newSite(t)
	if err := os.Mkdir("notes", 0o777); err != nil {
		t.Fatal(err)
	}
	s.write("notes/a", "apple")
	s.write("b", "apricot")
	s.expect(0, "init s3://bucket/diary text", "^s3://bucket/diary: an empty collection")
	s.expect(0, "sync s3://bucket/diary notes", "added 1 document")
	s.expect(0, "add s3://bucket/diary/ b --grace 1h", "added 1 document")
	s.expect(0, "prefix s3://bucket/diary ap", `^notes.a\nb\n$`)
	s.expect(0, "dump s3://bucket/diary", "s3://bucket/diary/SEGMENT")
	s.expect(0, "verify s3://bucket/diary", "sound, .* in 2 segments")
	s.expect(0, "bench s3://bucket/diary --queries 2", "on 2 segments")
	s.expect(0, "publish s3://bucket/diary s3://bucket/copy", "^s3://bucket/copy: a collection of 2 segments.*; sent [1-9]")
	s.expect(0, "publish s3://bucket/diary s3://bucket/copy", "sent 0 bytes")
	s.expect(0, "delete s3://bucket/diary b", "deleted 1 document")
	s.expect(0, "compact s3://bucket/diary", "1 segment")
	s.expect(0, "merge -o merged s3://bucket/diary s3://bucket/copy", "3 documents")
	s.expect(2, "publish s3://bucket/copy s3://bucket/diary", "another collection|of its own")
	s.expect(0, "publish s3://bucket/diary s3://bucket/", "1 segment")

	s.expect(0, "publish merged s3://bucket/file", "")
	s.expect(2, "publish merged s3://bucket/diary", "is a collection; choose another name")
	s.expect(2, "publish merged s3://bucket/folder/", "no name for the file")
	s.expect(2, "publish s3://bucket/diary s3://bucket/file", "is a file; choose another name")
	s.expect(2, "init s3://bucket/file text", "is a file; choose another name")
	s.expect(2, "add s3://bucket/file b", "not found as a collection; 'tinct init' makes one")

	s.TakeRequests()
	s.expect(0, "info s3://bucket/copy", "a collection")
	plain := len(s.TakeRequests())
	s.expect(0, "info s3://bucket/copy/", "a collection")
	if slashed := len(s.TakeRequests()); slashed != plain-1 {
		t.Errorf("opening took %d requests, and %d with a slash", plain, slashed)
	}
	// This is how S3 answers one who may list only a part of the bucket.
	isTheFile := func(r *http.Request) bool { return r.URL.Path == "/bucket/copy" }
	s.SetHook(s3test.When(isTheFile, s3test.Status(http.StatusForbidden, "AccessDenied")))
	s.expect(0, "info s3://bucket/copy", "a collection")
}

func TestGraceSaysHowLongOldSegmentsStay(t *testing.T) {
	s := newSite(t)
	for grace, want := range map[string]int{"1h": 3, "1ns": 1} {
		at := " s3://bucket/" + grace + "/ --grace " + grace
		s.expect(0, "init"+at+" pairs", "")
		s.write("rows", "apple\t7\n")
		s.expect(0, "add"+at+" rows", "")
		s.expect(0, "add"+at+" rows", "")
		for range 5 {
			s.expect(0, "compact"+at, "1 segment")
		}
		if got := s.Keys(grace + "/segment-"); len(got) != want {
			t.Errorf("a grace of %s left %q", grace, got)
		}
	}
}

func TestReadingAllOfAURLTakesFewRequests(t *testing.T) {
	s := newSite(t)
	for _, flags := range []string{"--range", "--layout paper"} {
		s.publishPairs(4000, flags)
		blocks := len(s.Get("index")) / 512
		for _, command := range []string{"verify", "merge -o merged"} {
			s.TakeRequests()
			s.expect(0, command+" s3://bucket/index", "")
			if requests := len(s.TakeRequests()); requests > blocks/5 {
				t.Errorf("%s of %s took %d requests for %d blocks", command, flags, requests, blocks)
			}
		}
	}
}

func TestAServersFailureIsNotDamage(t *testing.T) {
	s := newSite(t)
	s.publishPairs(20_000, "--range")
	s.expect(2, "verify s3://bucket/missing", "^tinct: s3://bucket/missing: not found")
	s.expect(2, "verify s3://missing/index", "not found")
	s.expect(2, "verify "+s.signed("missing"), "/bucket/missing.*not found")
	s.Put("text", []byte("no index"))
	s.expect(2, "verify s3://bucket/text", "not a tinct index")
	for _, url := range []string{s.signed("index"), "s3://bucket/index"} {
		s.SetHook(s3test.Status(http.StatusForbidden, "AccessDenied"))
		s.expect(2, "verify "+url, "denied")
		s.SetHook(s3test.Without("Range"))
		s.expect(2, "verify "+url, "does not serve ranges")
		s.SetHook(s3test.Once(2, s3test.Status(http.StatusPreconditionFailed, "PreconditionFailed")))
		s.expect(2, "verify "+url, "replaced")
	}
	s.SetHook(nil)
	damaged := []byte(s.read("index"))
	damaged[len(damaged)/2] ^= 1
	s.Put("index", damaged)
	s.expect(exitDamaged, "verify "+s.signed("index"), "checksum")
}

func TestAServerThatHangsUpIsNoClosedPipe(t *testing.T) {
	if readerHasGone(&net.OpError{Op: "write", Err: syscall.EPIPE}) {
		t.Error("the command would succeed")
	}
}

// interruptAfter makes the server fall silent after some requests, and interrupts the command then.
// It reports whether the command made so many.
func (s site) interruptAfter(requests int, command string) bool {
	ctx, interrupt := context.WithCancel(s.t.Context())
	defer interrupt()
	ended := make(chan struct{})
	defer close(ended)
	var served atomic.Int64
	isLate := func(*http.Request) bool { return served.Add(1) > int64(requests) }
	s.SetHook(s3test.When(isLate, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		interrupt()
		select {
		case <-ended:
		case <-time.After(5 * time.Second):
			s.t.Errorf("%s goes on waiting after %d requests", command, requests)
		}
		s3test.Refuse(w, http.StatusForbidden, "AccessDenied")
	}))
	defer s.SetHook(nil)
	if status, output := s.runUntil(ctx, command); status != 0 && !strings.HasPrefix(output, "tinct: interrupted") {
		s.t.Fatalf("%s, after %d requests: %s", command, requests, output)
	}
	return ctx.Err() != nil
}

func TestAnInterruptEndsEveryWaitForAServer(t *testing.T) {
	s := newSite(t)
	s.publishPairs(20_000, "--range")
	s.write("rows", "apple\t7\n")
	s.expect(0, "init s3://bucket/log pairs", "")
	s.expect(0, "add s3://bucket/log rows", "")
	before := map[string][]byte{}
	for _, key := range s.Keys("") {
		before[key] = s.Get(key)
	}
	for _, command := range []string{
		"prefix s3://bucket/index key19999", "add s3://bucket/log rows", "publish s3://bucket/log s3://bucket/copy", "dump s3://bucket/index --block 500",
	} {
		for requests, more := 0, true; more; requests++ {
			more = s.interruptAfter(requests, command)
			for _, key := range s.Keys("") {
				s.Delete(key)
			}
			for key, data := range before {
				s.Put(key, data)
			}
		}
	}
}

func TestMissingSettingsForS3AreNamed(t *testing.T) {
	s := newSite(t)
	for _, endpoint := range []string{strings.TrimPrefix(s.URL, "http://"), s.signed("")} {
		t.Setenv("AWS_ENDPOINT_URL_S3", endpoint)
		s.expect(2, "info s3://bucket/index", "AWS_ENDPOINT_URL, must be like")
	}
	t.Setenv("AWS_ENDPOINT_URL_S3", strings.Replace(s.URL, "127.0.0.1", "localhost", 1))
	s.expect(2, "info s3://bucket/index", "not found, as a file or")
	t.Setenv("AWS_ACCESS_KEY_ID", "")
	s.expect(2, "info s3://bucket/index", "no credentials for S3; set AWS_ACCESS_KEY_ID")
	s.write("config", "[default]\ncredential_process = echo "+secret+"\n")
	s.expect(2, "info s3://bucket/index", "credential_process gave no credentials")
	t.Setenv("AWS_REGION", "")
	s.expect(2, "info s3://bucket/index", "set AWS_REGION")
	t.Setenv("AWS_PROFILE", "missing")
	s.expect(2, "info s3://bucket/index", "settings for S3.*missing")
	s.expect(2, "info "+s.signed("index"), "not found")
}

func TestAURLInTheWrongPlaceIsRefused(t *testing.T) {
	s := newSite(t)
	url := s.signed("index")
	for command, want := range map[string]string{
		"build text -o s3://bucket/index .":        "--output takes a path, not the URL s3://bucket/index; 'tinct publish'",
		"build text -o index " + url:               "an input is a path, not the URL http",
		"build pairs -o index - --taxonomy=" + url: "--taxonomy takes a path",
		"merge -o " + url + " index":               "--output takes a path",
		"prefix index --batch " + url:              "--batch takes a path",
		"dump index --svg " + url:                  "--svg takes a path",
		"bench index --plot " + url:                "--plot takes a path",
		"compact log --temp-dir s3://bucket":       "--temp-dir takes a path",
		"sync s3://bucket/diary " + url:            "an input is a path",
		"demo " + url:                              "an input is a path",
		"init " + url + " text":                    "can only be read",
		"add " + url + " rows":                     "can only be read",
		"publish index " + url:                     "publish to is s3://BUCKET/PATH, not http",
		"init s3:/bucket/diary text":               "needs two slashes: write s3://, not s3:/",
		"init s3://bucket text":                    "has no path",
		"publish index s3://bucket":                "has no path; write s3://bucket/PATH, or s3://bucket/ for",
		"init gs://bucket/diary text":              "must begin with",
		"init s3:// text":                          "want s3://BUCKET/PATH",
		"init diary text --grace 1h":               "--grace is for a collection on S3",
		"compact s3://bucket/log --grace 0":        "above 0",
		"info s3://key:secret/more@bucket/index":   "no credentials",
		"info s3://bucket/index?signature=secret":  "^tinct: s3://bucket/index: want",
		"info http://user:secret?@127.0.0.1:x/":    "not a well-formed URL",
		url:                                        "unknown command \"http://127",
		"init diary " + url + "\"":                 "text, pairs or points, not",
		"info index --json=" + url:                 "invalid argument",
	} {
		s.expect(2, command, want)
	}
	if left, _ := fs.Glob(os.DirFS("."), "*"); len(left) > 0 || len(s.TakeRequests()) > 0 {
		t.Errorf("a request was made, or the files %q", left)
	}
}
