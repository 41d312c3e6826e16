package engine

import (
	gobuild "go/build"
	"io/fs"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// layers is the map, from the top. A package is in the layer of its nearest folder that is listed.
var layers = []string{
	"examples", "tools",
	"engine/sqlite", "engine/collection", "engine/s3", "engine/remote", "engine/internal/web", "engine", "engine/internal",
	"colored", "internal/colored", "layout", "persist", "tabulate", "fusion", "pager", "internal",
}

// layerOf is -1 for a package that is not on the map.
func layerOf(folder string) int {
	for ; folder != "."; folder = filepath.Dir(folder) {
		if layer := slices.Index(layers, filepath.ToSlash(folder)); layer >= 0 {
			return layer
		}
	}
	return -1
}

func TestImportsPointDownTheMap(t *testing.T) {
	checked := 0
	for _, top := range layers {
		if strings.Contains(top, "/") {
			continue
		}
		check(filepath.WalkDir(filepath.Join("..", top), func(dir string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.IsDir() {
				return err
			}
			if entry.Name() == "pagertest" {
				return fs.SkipDir // it serves the tests of the layers above pager
			}
			// A folder without Go files gives an error and no imports.
			pkg, _ := gobuild.ImportDir(dir, 0)
			for _, path := range pkg.Imports {
				if own, ok := strings.CutPrefix(path, "github.com/tinct/tinct/"); ok {
					checked++
					if layerOf(own) < layerOf(dir[len("../"):]) {
						t.Errorf("%s imports %s", dir, own)
					}
				}
			}
			return nil
		}))
	}
	if checked < len(layers) {
		t.Errorf("only %d imports were found", checked)
	}
}

func TestAProgramLinksOnlyWhatItImports(t *testing.T) {
	const (
		command = "cobra|gonum|progressbar"
		network = "^net$|^net/http"
	)
	for folder, unwanted := range map[string][]string{
		"./collection": {command, network, "aws", "sqlite"}, // and so engine, which it imports
		"./remote":     {command, "aws", "sqlite"},
		"./s3":         {command, "sqlite"},
		"./sqlite":     {command, network, "aws"},
	} {
		linked, err := exec.Command("go", "list", "-deps", folder).Output()
		if err != nil || !strings.Contains(string(linked), "tinct/engine\n") {
			t.Fatalf("listing %s: %v", folder, err)
		}
		pattern := regexp.MustCompile(strings.Join(unwanted, "|"))
		for path := range strings.FieldsSeq(string(linked)) {
			if pattern.MatchString(path) {
				t.Errorf("%s links %s", folder, path)
			}
		}
	}
}
