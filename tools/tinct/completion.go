package main

import "github.com/spf13/cobra"

// flagValues is what the shell offers for a flag, in place of file names.
var flagValues = map[string][]cobra.Completion{
	"layout":     {"default", "paper"},
	"format":     {"tsv", "csv", "jsonl"},
	"delimiter":  {"tab", "comma", "semicolon", "pipe", "space"},
	"decimal":    {"point", "comma"},
	"encoding":   {"utf-8", "utf-16le", "utf-16be", "windows-1252", "windows-1251", "shift_jis", "gbk", "binary"},
	"memory":     {"16MiB", "64MiB", "256MiB", "1GiB"},
	"resident":   {"1MiB", "16MiB", "256MiB"},
	"device":     {"ssd", "hdd", "remote"},
	"block-size": {"512", "4KiB", "16KiB", "64KiB"},

	"grace": nil, "block": nil, "block-points": nil, "fan-out": nil, "columns": nil, "score": nil, "top": nil, "limit": nil, "min": nil, "prefix": nil,
}

// completeFlags teaches the shell the values of those flags that cmd has.
func completeFlags(cmd *cobra.Command) {
	// Registering fails only for a flag that cmd lacks.
	for name, values := range flagValues {
		_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
	}
	_ = cmd.MarkFlagDirname("temp-dir")
}

// completeOneFile offers files for the first argument and nothing after it.
func completeOneFile(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}
