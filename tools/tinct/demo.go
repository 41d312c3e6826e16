package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
)

const demoIndexName = "demo.tinct"

func newDemoCommand() *cobra.Command {
	var d demo
	cmd := &cobra.Command{
		Use:   "demo [DIR]",
		Short: "Index a folder, and show the reads of a few queries against their bound",
		Long: `Index DIR, or else the Go toolchain's source, into a temporary folder. Then run a
few prefix queries with no cache, and show the blocks that each one read beside
its proven worst case. The index is removed afterwards.`,
		Example: `  tinct demo
  tinct demo ~/notes --prefix m,me,meet`,
		Args:              wantArgs(cobra.MaximumNArgs(1)),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE:              d.run,
	}
	cmd.Flags().StringSliceVar(&d.prefixes, "prefix", []string{"c", "co", "con", "cont", "context", "s", "sy", "sync", "datab"}, "the `PREFIXES` to look up")
	cmd.Flags().StringVar(&d.tempDir, "temp-dir", "", "keep the index in `DIR` (default: a temporary folder that allows direct I/O)")
	addBufferedFlag(cmd, &d.buffered)
	completeFlags(cmd)
	return cmd
}

type demo struct {
	prefixes []string
	tempDir  string
	buffered bool
}

func (d *demo) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	stdout := cmd.OutOrStdout()
	if len(args) == 0 {
		source, err := goSource(ctx)
		if err != nil {
			return fmt.Errorf("cannot find the Go toolchain's source (%w); name a folder to index: tinct demo DIR", err)
		}
		args = []string{source}
	}
	if err := refuseURLsAsInput(args); err != nil {
		return err
	}
	folder, err := d.makeFolder(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()

	if _, err := fmt.Fprintf(stdout, "Indexing %s\n", plain(args[0])); err != nil {
		return err
	}
	b := build{output: inFolder(folder, demoIndexName), inputs: args}
	summary, err := b.run(cmd, b.loadDocuments)
	if err != nil {
		return err
	}
	index, err := engine.Open(b.output, engine.Options{Buffered: d.buffered})
	if err != nil {
		return err
	}
	defer func() { _ = index.Close() }()
	if _, err := fmt.Fprintf(stdout, "%s\n\nPrefix queries with no cache. I/O: %s\n\n", summary, index.Info().IOMode); err != nil {
		return err
	}
	return d.showQueries(ctx, stdout, index)
}

func (d *demo) showQueries(ctx context.Context, stdout io.Writer, index *engine.Index) error {
	rows := [][]string{{"prefix", "documents", "blocks", "bound", "reads", "rounds", "time"}}
	for _, prefix := range d.prefixes {
		colors, stats, err := index.Prefix(ctx, []byte(prefix))
		if err != nil {
			return err
		}
		rows = append(rows, []string{
			prefix + "*", humanize.Comma(int64(colors.GetCardinality())),
			humanize.Comma(stats.Blocks), humanize.Comma(stats.BoundBlocks),
			humanize.Comma(stats.Reads), humanize.Comma(stats.Rounds),
			fmt.Sprintf("%.0f µs", micros(stats.Elapsed)),
		})
	}
	if err := printTable(stdout, tabwriter.AlignRight, rows); err != nil {
		return err
	}
	_, err := fmt.Fprintf(stdout, `
A block is %s. The bound is the proven most for that answer, however many
words match. A read is one request to the disk; a round is reads sent together.

To search files of your own:
  tinct build text -o my.tinct DIR
  tinct search my.tinct 'datab* index' --explain
`, formatBytes(int64(index.Info().BlockSize)))
	return err
}

// inFolder is not filepath.Join, which would drop "link/.." and so lead to another folder.
func inFolder(folder, name string) string { return folder + string(filepath.Separator) + name }

func goSource(ctx context.Context) (string, error) {
	root, err := exec.CommandContext(ctx, "go", "env", "GOROOT").Output()
	if err != nil {
		return "", err
	}
	source := inFolder(strings.TrimSpace(string(root)), "src")
	_, err = os.Stat(source)
	return source, err
}

// makeFolder makes the demo's temporary folder. The system's own is often in
// RAM, where reads would prove nothing, so one on a disk is preferred.
func (d *demo) makeFolder(ctx context.Context) (string, error) {
	const pattern = "tinct-demo-"
	if d.tempDir != "" {
		return os.MkdirTemp(d.tempDir, pattern)
	}
	parents := []string{os.TempDir(), "/var/tmp"}
	if cache, err := os.UserCacheDir(); err == nil {
		parents = append(parents, cache)
	}
	for _, parent := range parents {
		folder, err := os.MkdirTemp(parent, pattern)
		if err != nil {
			continue
		}
		if allowsDirectIO(ctx, inFolder(folder, demoIndexName)) {
			return folder, nil
		}
		if err := errors.Join(os.RemoveAll(folder), ctx.Err()); err != nil {
			return "", err
		}
	}
	return os.MkdirTemp("", pattern)
}

// allowsDirectIO asks the engine itself, by way of an empty index at path.
func allowsDirectIO(ctx context.Context, path string) bool {
	builder, err := engine.NewPairBuilder(path, engine.BuildOptions{})
	if err != nil {
		return false
	}
	if err := finish(ctx, builder, nil); err != nil {
		return false
	}
	info, err := readInfo(ctx, location{name: path}, engine.Options{})
	return err == nil && info.Direct
}
