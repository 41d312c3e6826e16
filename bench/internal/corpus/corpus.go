// Package corpus fetches the benchmark's texts and keeps each as one file of lines "name<TAB>text".
//
// The text is words of lower-case ASCII letters and digits with one space between them, so every
// engine's tokenizer finds the same words, unless the corpus is Verbatim. A document's id is its line number, from 0.
package corpus

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Corpus is a cached file of documents.
type Corpus struct {
	// Name is unique among corpora, and fit to be a file's name.
	Name      string
	Path      string
	Documents int
	Bytes     int64
	Checksum  uint32
	// Verbatim words are keys of any printable ASCII, which an engine must not split or fold.
	Verbatim bool

	// marks has the offset in the file of every markStep-th document.
	marks []int64
}

const markStep = 128

// A source passes each of its documents to add, in a fixed order.
type source func(ctx context.Context, add addFunc) error

type addFunc func(name string, text io.Reader) error

var packaged = map[string]source{"linux": linuxSource, Lines: byLine(linuxSource), "gcide": gcideEntries, fileList: debianFiles}

// Get returns the corpus "linux", "lines", "gcide" or "debian", fetching it unless dir has it. Any other name is a
// folder, which is read anew each time because it may have changed.
func Get(ctx context.Context, name, dir string) (Corpus, error) {
	documents, isPackaged := packaged[name]
	if !isPackaged {
		root, err := folderRoot(name)
		if err != nil {
			return Corpus{}, fmt.Errorf("corpus %q is not linux, lines, gcide, debian or a folder: %w", name, err)
		}
		digest := sha256.Sum256([]byte(root))
		name = fmt.Sprintf("%s-%x", filepath.Base(root), digest[:4])
		documents = folderFiles(root, dir)
	}
	c := Corpus{Name: name, Path: filepath.Join(dir, name+".tsv"), Verbatim: name == fileList}
	if _, err := os.Stat(c.Path); !isPackaged || errors.Is(err, fs.ErrNotExist) {
		if err := c.write(ctx, documents); err != nil {
			return Corpus{}, fmt.Errorf("corpus %s: %w", name, err)
		}
	}
	err := c.survey(ctx)
	return c, err
}

// Head writes the first count documents to dir, as a corpus of their own.
func (c Corpus) Head(ctx context.Context, count int, dir string) (Corpus, error) {
	if count > c.Documents {
		return Corpus{}, fmt.Errorf("corpus %s has %d documents, and %d are needed", c.Name, c.Documents, count)
	}
	head := Corpus{Name: c.Name, Path: filepath.Join(dir, c.Name+".tsv"), Verbatim: c.Verbatim}
	err := head.write(ctx, func(ctx context.Context, add addFunc) error {
		enough := errors.New("enough documents")
		err := c.Each(ctx, func(id uint32, name, text []byte) error {
			if int(id) == count {
				return enough
			}
			return add(string(name), bytes.NewReader(text))
		})
		if errors.Is(err, enough) {
			return nil
		}
		return err
	})
	if err != nil {
		return Corpus{}, err
	}
	err = head.survey(ctx)
	return head, err
}

// survey counts the documents, and sums them so that an index of other ones is never reused.
func (c *Corpus) survey(ctx context.Context) error {
	var offset int64
	return c.Each(ctx, func(id uint32, name, text []byte) error {
		if id%markStep == 0 {
			c.marks = append(c.marks, offset)
		}
		offset += int64(len(name) + len(text) + len("\t\n"))
		c.Documents++
		c.Bytes += int64(len(text))
		c.Checksum = crc32.Update(crc32.Update(c.Checksum, crc32.IEEETable, name), crc32.IEEETable, text)
		return nil
	})
}

// Stamp differs between corpora of other documents.
func (c Corpus) Stamp() string { return fmt.Sprint(c.Documents, c.Bytes, c.Checksum) }

// Words returns the distinct words of one document, in order.
func (c Corpus) Words(id uint32) ([]string, error) {
	_, text, err := c.Document(id)
	return slices.Compact(slices.Sorted(strings.FieldsSeq(text))), err
}

// Document reads one document.
func (c Corpus) Document(id uint32) (name, text string, err error) {
	file, err := os.Open(c.Path)
	if err != nil {
		return "", "", err
	}
	defer func() { _ = file.Close() }()
	if _, err := file.Seek(c.marks[id/markStep], io.SeekStart); err != nil {
		return "", "", err
	}
	lines := bufio.NewReader(file)
	var line string
	for range id%markStep + 1 {
		line, err = lines.ReadString('\n')
		if err != nil {
			return "", "", fmt.Errorf("%s: looking for line %d: %w", c.Path, id+1, err)
		}
	}
	name, text, _ = strings.Cut(line, "\t")
	return name, text, nil
}

// Each visits the documents in order. The name and text are good until visit returns.
func (c Corpus) Each(ctx context.Context, visit func(id uint32, name, text []byte) error) error {
	file, err := os.Open(c.Path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	const longestDocument = 1<<31 - 1
	lines := bufio.NewScanner(file)
	lines.Buffer(make([]byte, 1<<20), longestDocument)
	for id := uint32(0); lines.Scan(); id++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		name, text, found := bytes.Cut(lines.Bytes(), []byte{'\t'})
		if !found {
			return fmt.Errorf("%s:%d: no tab after the name", c.Path, id+1)
		}
		if err := visit(id, name, text); err != nil {
			return err
		}
	}
	return lines.Err()
}
