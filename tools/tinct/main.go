// Command tinct builds index files and answers prefix, range and three-sided queries from disk.
package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine/collection"
)

const (
	exitOK        = 0
	exitNoResults = 1
	exitDamaged   = 1
	exitError     = 2
)

// errNoResults ends a query that found nothing. It is a status, not a message.
var errNoResults = errors.New("no results")

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first Ctrl-C lets temp files be removed; a second one kills.
	context.AfterFunc(ctx, stop)
	// A closed pipe must come back as an error, for the same cleanup to run.
	signal.Ignore(syscall.SIGPIPE)

	return execute(ctx, newRootCommand(), os.Args[1:])
}

// execute reports any error, and gives the exit status.
func execute(ctx context.Context, root *cobra.Command, args []string) int {
	root.SetArgs(shieldNegatives(root, args))
	err := root.ExecuteContext(ctx)
	switch {
	case err == nil, readerHasGone(err):
		return exitOK
	case errors.Is(err, errNoResults):
		return exitNoResults
	case ctx.Err() != nil && errors.Is(err, collection.ErrUncertain):
		err = fmt.Errorf("interrupted: %w", collection.ErrUncertain)
	case ctx.Err() != nil:
		err = errors.New("interrupted")
	}
	printMessage(root.ErrOrStderr(), "tinct: "+hideSecrets(describeError(err), args))
	if errors.As(err, new(damageFound)) {
		return exitDamaged
	}
	return exitError
}

// readerHasGone tells a closed pipe from a server that hung up, for which the system has the same error.
func readerHasGone(err error) bool {
	ofFile, ok := errors.AsType[*fs.PathError](err)
	return ok && isClosedPipe(ofFile)
}

func newRootCommand() *cobra.Command {
	root := commandGroup(&cobra.Command{
		Use:   "tinct",
		Short: "Prefix, range and three-sided search from disk, in a few reads",
		Long: `tinct indexes text, (key, color) pairs or points into one file. It then finds
the distinct documents, or colors, of a prefix or a range of keys, or the points
in a three-sided range. The disk reads grow with the answer, not with the index
or the number of keys that match. A collection is a folder of such files that
takes updates; see 'tinct init'. It can stand for the FILE of any query, and so
can a URL: http:// or https:// of a file, or s3:// of a file or a collection; see
'tinct publish'.

Results go to standard output, one a line. The exit status is 0 with results,
1 with none, and 2 on an error.`,
		Example: `  tinct demo
  tinct build text -o notes.tinct ~/notes
  tinct search notes.tinct 'datab* index'
  tinct build pairs -o log.tinct --range --int-keys --columns time,user log.csv
  tinct range log.tinct 2024-03-01 2024-03-31 --count`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,

		PersistentPreRunE: refuseURLsInFlags,
	}, newBuildCommand(), newInitCommand(), newAddCommand(), newDeleteCommand(), newSyncCommand(), newCompactCommand(), newMergeCommand(),
		newPublishCommand(), prefixQuery.command(), searchQuery.command(),
		rangeQuery.command(), pointsQuery.command(), completeQuery.command(), relaxQuery.command(),
		newInfoCommand(), newDumpCommand(), newVerifyCommand(), newBenchCommand(), newDemoCommand())
	root.SetFlagErrorFunc(usageError)
	return root
}

// commandGroup makes a missing or unknown subcommand an error; cobra alone
// would print help and succeed.
func commandGroup(group *cobra.Command, members ...*cobra.Command) *cobra.Command {
	group.AddCommand(members...)
	group.Args = cobra.ArbitraryArgs
	group.SuggestionsMinimumDistance = 2
	group.FParseErrWhitelist.UnknownFlags = true
	group.RunE = func(cmd *cobra.Command, args []string) error {
		var names []string
		for _, member := range members {
			names = append(names, member.Name())
		}
		choices := "choose one of " + strings.Join(names, ", ")
		if len(args) == 0 {
			cmd.SetOut(cmd.ErrOrStderr())
			return errors.Join(cmd.Help(), errors.New(choices))
		}
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			choices = "did you mean " + strings.Join(near, " or ") + "?"
		}
		return usageError(cmd, fmt.Errorf("unknown command %q; %s", args[0], choices))
	}
	return group
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w (see '%s --help')", err, cmd.CommandPath())
}

// wantArgs checks the number of arguments against the command's usage line.
func wantArgs(check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if check(cmd, args) != nil {
			return usageError(cmd, errors.New("usage: "+cmd.UseLine()))
		}
		return nil
	}
}

func version() string {
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "unknown"
}
