package main

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/tools/internal/input"
)

// folderSync is one run of the sync command.
type folderSync struct {
	update
	stamps     map[string]uint64 // of the documents under the folders
	gone       map[string]bool   // those of them that have not been found
	unreadable map[string]bool   // files and subfolders
	stamp      uint64            // of the file that is being read
	anyName    string            // of a document that was in the collection, under the folders or not

	added, replaced, deleted int64
}

func newSyncCommand() *cobra.Command {
	s := folderSync{stamps: map[string]uint64{}, gone: map[string]bool{}, unreadable: map[string]bool{}}
	cmd := &cobra.Command{
		Use:   "sync COLLECTION FOLDER...",
		Short: "Bring a collection of text up to date with folders, in one commit",
		Long: `Add the files that are new, replace those whose size or time has changed, and
delete the documents under each FOLDER whose files are gone. A document's name is
its path, so spell a FOLDER the same way each time. A FOLDER that is missing is
an error, and what cannot be read keeps its documents. Hidden files, such as .env
and all under .git, are indexed too.

A folder that was synced under two spellings is there twice. To undo that, delete
the names that begin with one of them, as the second example does.`,
		Example: `  tinct sync notes.idx ~/notes
  tinct prefix notes.idx '' | grep '^/home/ann/notes/' | tinct delete notes.idx --batch -`,
		Args:   wantArgs(cobra.MinimumNArgs(2)),
		PreRun: func(_ *cobra.Command, args []string) { s.inputs = args[1:] },
	}
	s.addEncodingFlag(cmd)
	return s.command(cmd, s.apply)
}

func (s *folderSync) apply(cmd *cobra.Command) (string, error) {
	ctx := cmd.Context()
	if info := s.before.Info(); info.Kind != "text" || !info.Named {
		return "", errors.New("sync is for a collection of text whose documents have names; use 'tinct add' and 'tinct delete'")
	}
	for _, folder := range s.inputs {
		info, err := os.Stat(folder)
		if err != nil {
			return "", err
		}
		if !info.IsDir() || folder == input.Stdin {
			return "", fmt.Errorf("%s is not a folder; 'tinct add' takes files", input.DisplayName(folder))
		}
	}
	if err := s.readStamps(ctx); err != nil {
		return "", err
	}
	allLieElsewhere := s.anyName != "" && len(s.stamps) == 0
	_, err := s.commit(ctx, func(tx *collection.Tx) (int64, error) {
		if err := s.addChanged(ctx, tx); err != nil {
			return 0, err
		}
		err := s.deleteGone(tx)
		return s.added + s.replaced + s.deleted, err
	})
	if err == nil && allLieElsewhere && s.added > 0 {
		s.reader.Warn(fmt.Sprintf("no earlier document was under %s; their names are like %q. If that is the same folder spelled another way, "+
			"its files are now there twice, and 'tinct sync --help' says how to undo that", strings.Join(s.inputs, " or "), s.anyName))
	}
	return fmt.Sprintf("added %s, replaced %d, deleted %d", counted(s.added, "document"), s.replaced, s.deleted), err
}

func (s *folderSync) readStamps(ctx context.Context) error {
	var prefixes []string
	for _, folder := range s.inputs {
		prefixes = append(prefixes, input.PathPrefix(folder))
	}
	return s.before.Stamps(ctx, func(nameBytes []byte, stamp uint64) bool {
		name := string(nameBytes)
		s.anyName = name
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return isUnder(prefix, name) }) {
			s.stamps[name] = stamp
			s.gone[name] = true
		}
		return true
	})
}

// isUnder reports whether a walk of the folder with this prefix could give name. That of "." is empty, and gives
// a/b, but not /a/b, ../b or ./b.
func isUnder(prefix, name string) bool {
	rest, ok := strings.CutPrefix(name, prefix)
	return ok && filepath.IsLocal(rest) && filepath.Clean(rest) == rest
}

func (s *folderSync) addChanged(ctx context.Context, tx *collection.Tx) error {
	s.reader.Wanted = s.examine
	s.reader.Unreadable = func(path string) { s.unreadable[path] = true }
	return s.reader.Documents(ctx, s.inputs, s.output, func(path string, text io.Reader) error {
		if _, known := s.stamps[path]; known {
			s.replaced++
		} else {
			s.added++
		}
		s.stamps[path] = s.stamp
		delete(s.gone, path)
		return tx.AddStamped(path, text, s.stamp)
	})
}

// examine stamps a file before it is read, so that a change during the reading shows at the next sync.
func (s *folderSync) examine(path string) (wanted bool) {
	if belongsTo(s.output, path) {
		return false
	}
	info, err := os.Stat(path)
	if err != nil {
		s.stamp = 0
		return true // for the reader to report
	}
	s.stamp = stampOf(info)
	if s.stamps[path] != s.stamp {
		return true
	}
	delete(s.gone, path)
	return false
}

// stampOf is never 0, which documents from 'tinct add' have.
func stampOf(info fs.FileInfo) uint64 {
	hash := fnv.New64a()
	_, _ = fmt.Fprint(hash, info.Size(), info.ModTime().UnixNano())
	return max(hash.Sum64(), 1)
}

func (s *folderSync) deleteGone(tx *collection.Tx) error {
	for _, name := range slices.Sorted(maps.Keys(s.gone)) {
		if s.isOutOfSight(name) {
			continue
		}
		if err := tx.DeleteName(name); err != nil {
			return err
		}
		s.deleted++
	}
	return nil
}

// isOutOfSight reports whether a file, or a folder above it, could not be read.
func (s *folderSync) isOutOfSight(path string) bool {
	for !s.unreadable[path] {
		end := strings.LastIndexByte(path, filepath.Separator)
		if end < 0 {
			return false
		}
		path = path[:end]
	}
	return true
}
