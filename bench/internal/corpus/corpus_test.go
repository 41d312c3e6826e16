package corpus

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestFolderIsCutDownToPlainWords(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string]string{
		"a":     "  Hello, wor_LD!\n\tcafé 42\x00",
		"b\tc":  "",
		"large": strings.Repeat("x", longestWord+5) + " y",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	// The cache is inside the folder, and must not become a document.
	c, err := Get(t.Context(), folder, filepath.Join(folder, "cache"))
	if err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile(c.Path)
	want := "a\thello wor ld caf 42\nb c\t\nlarge\t" + strings.Repeat("x", longestWord) + " y\n"
	if err != nil || string(got) != want || c.Documents != 3 {
		t.Errorf("got %d documents, %.80q, error %v", c.Documents, got, err)
	}
}

func TestDictdEntriesComeOnceInTheBooksOrder(t *testing.T) {
	book := []byte("first" + strings.Repeat(" ", 60) + "second")
	var got []string
	collect := func(name string, text io.Reader) error {
		content, err := io.ReadAll(text)
		got = append(got, name+"="+string(content))
		return err
	}
	err := dictdEntries("again\tBB\tG\none\tA\tF\ntwo\tBB\tG\n", book, collect)
	if want := []string{"one=first", "again=second"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q and error %v, want %q", got, err, want)
	}
	for _, index := range []string{"short\tA\n", "beyond\tBB\tH\n", "digit\tB!A\tB\n"} {
		if dictdEntries(index, book, collect) == nil {
			t.Errorf("%q was accepted", index)
		}
	}
}
