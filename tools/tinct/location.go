package main

import (
	"fmt"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

type storageKind int

const (
	onDisk storageKind = iota
	onWeb
	onS3
)

// location is where an index is: at a path, or at a URL.
type location struct {
	storage storageKind
	// name is the path, or the URL without its secrets. It is all that may be shown.
	name string

	secretURL   string // onWeb
	bucket, key string // onS3
}

func (l location) String() string { return l.name }

// urlPattern also takes s3:/bucket, which is what cleaning a URL as a path leaves of it.
var urlPattern = regexp.MustCompile(`(?is)(?:[a-z][a-z0-9+]+://|(?:s3|https?):/).*`)

func isURL(arg string) bool { return arg != "" && urlPattern.FindString(arg) == arg }

var bucketPattern = regexp.MustCompile(`^[\w.-]+$`)

func parseLocation(arg string) (location, error) {
	if !isURL(arg) {
		return location{name: arg}, nil
	}
	name := withoutSecrets(arg)
	scheme, rest, _ := strings.Cut(arg, "://")
	switch strings.ToLower(scheme) {
	case "http", "https":
		if parsed, err := url.Parse(arg); err != nil || parsed.Host == "" {
			return location{}, fmt.Errorf("%s is not a well-formed URL", name) // err would quote it
		}
		return location{storage: onWeb, name: name, secretURL: arg}, nil
	case "s3":
		// As in other tools for S3, a key is taken as it stands, with no %-escapes.
		bucket, key, _ := strings.Cut(rest, "/")
		if !bucketPattern.MatchString(bucket) || strings.Contains(key, "?") {
			return location{}, fmt.Errorf("%s: want s3://BUCKET/PATH, with no credentials, port or query; the variables AWS_* give those", name)
		}
		return location{storage: onS3, name: "s3://" + rest, bucket: bucket, key: key}, nil
	}
	if scheme, rest, _ := strings.Cut(arg, ":"); !strings.HasPrefix(rest, "//") {
		return location{}, fmt.Errorf("a URL needs two slashes: write %s://, not %[1]s:/", scheme)
	}
	return location{}, fmt.Errorf("%s: a URL must begin with http://, https:// or s3://", name)
}

// namesFolder reports whether an S3 URL is spelled so that it cannot be a file.
func (l location) namesFolder() bool { return l.key == "" || strings.HasSuffix(l.key, "/") }

// refuseBareBucket keeps a forgotten path from making an index in a bucket's root.
func (l location) refuseBareBucket() error {
	if l.storage != onS3 || l.name != "s3://"+l.bucket {
		return nil
	}
	return fmt.Errorf("%s has no path; write %[1]s/PATH, or %[1]s/ for a collection in the bucket's root", l)
}

// withoutSecrets turns https://user:password@host/a.tinct?signature=1 into https://host/a.tinct.
func withoutSecrets(rawURL string) string {
	parsed, err := url.Parse(rawURL)
	if err != nil || parsed.Host == "" {
		// Nobody can tell where a password in it would end.
		scheme, _, _ := strings.Cut(rawURL, ":")
		return scheme + ":…"
	}
	public := url.URL{Scheme: parsed.Scheme, Host: parsed.Host, Path: parsed.Path, RawPath: parsed.RawPath}
	return public.String()
}

// hideSecrets is for a message that may quote any argument, such as a URL that was put in the wrong place.
func hideSecrets(message string, args []string) string {
	for _, arg := range args {
		rawURL := urlPattern.FindString(arg)
		if !strings.ContainsAny(rawURL, "@?") {
			continue
		}
		quoted := strconv.Quote(rawURL)
		public := withoutSecrets(rawURL)
		message = strings.NewReplacer(rawURL, public, quoted[1:len(quoted)-1], public).Replace(message)
	}
	return message
}

// pathFlags are the flags whose values are files or folders of this machine.
var pathFlags = []string{"output", "temp-dir", "taxonomy", "batch", "svg", "plot"}

func refuseURLsInFlags(cmd *cobra.Command, _ []string) error {
	for _, name := range pathFlags {
		flag := cmd.Flags().Lookup(name)
		if flag == nil || !isURL(flag.Value.String()) {
			continue
		}
		advice := ""
		if name == "output" {
			advice = "; 'tinct publish' then copies the file to S3"
		}
		return fmt.Errorf("--%s takes a path, not the URL %s%s", name, withoutSecrets(flag.Value.String()), advice)
	}
	return nil
}

func refuseURLsAsInput(inputs []string) error {
	for _, path := range inputs {
		if isURL(path) {
			return fmt.Errorf("an input is a path, not the URL %s; download it, or pipe it to -", withoutSecrets(path))
		}
	}
	return nil
}
