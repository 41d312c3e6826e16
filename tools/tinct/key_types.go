package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/timetext"
	"github.com/tinct/tinct/tools/internal/input"
)

// typeFlag is the value of --key-type, --x-type or --y-type.
type typeFlag struct {
	chosen  *engine.KeyType
	choices []string
}

func addTypeFlag(cmd *cobra.Command, chosen *engine.KeyType, name, usage string, choices ...string) {
	cmd.Flags().Var(typeFlag{chosen, choices}, name, usage+": "+strings.Join(choices, ", ")+" (default "+choices[0]+")")
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func (f typeFlag) Set(name string) error {
	name = strings.ToLower(name)
	if !slices.Contains(f.choices, name) {
		return errors.New("want one of " + strings.Join(f.choices, ", "))
	}
	*f.chosen = engine.KeyType(name)
	return nil
}

func (f typeFlag) String() string { return string(*f.chosen) }

func (typeFlag) Type() string { return "TYPE" }

func addTimeFormatFlag(cmd *cobra.Command, format *timetext.Format) {
	cmd.Flags().Var(format, "time-format", "for times that are ambiguous alone: a strftime pattern such as '%d/%m/%Y %H:%M', or unix, unix-ms, unix-us or unix-ns")
}

// typeNouns names the values of each type but text.
var typeNouns = map[engine.KeyType]string{
	engine.TypeInt: "integers", engine.TypeFloat: "floats", engine.TypeTime: "times", engine.TypeIP: "IP addresses",
}

func isTyped(keyType engine.KeyType) bool { return typeNouns[keyType] != "" }

// noPrefixesError refuses a prefix or a search of keys that are not text.
func noPrefixesError(keyType engine.KeyType) error {
	flags := "--key-type"
	if keyType == engine.TypeInt {
		flags = "--int-keys or --key-type"
	}
	return fmt.Errorf("the keys of this index are %s, which have no prefixes or words; use 'tinct range', or rebuild it without %s", typeNouns[keyType], flags)
}

// coordReader takes integers, floats and times from rows, each as the int64 that keeps its order.
type coordReader struct {
	timeFormat timetext.Format
	// Whether some count since 1970 seems to be in a larger unit than the format's, and some other not.
	sawTooFine, sawFitting bool
}

func columnKind(valueType engine.KeyType) input.Kind {
	switch valueType {
	case engine.TypeFloat:
		return input.Real
	case engine.TypeTime, engine.TypeIP:
		return input.Formatted
	default:
		return input.Integer
	}
}

func (c *coordReader) read(row *input.Row, column int, role string, coordType engine.KeyType) (int64, error) {
	switch coordType {
	case engine.TypeFloat:
		return engine.FloatCoord(row.Real(column)), nil
	case engine.TypeTime:
		nanoseconds, err := input.ParseTime(row.Text(column), &c.timeFormat)
		if err != nil {
			return 0, badValue(role, err)
		}
		if c.timeFormat.SeemsTooFine(nanoseconds) {
			c.sawTooFine = true
		} else if nanoseconds != 0 {
			c.sawFitting = true
		}
		return nanoseconds, nil
	default:
		return row.Int(column), nil
	}
}

func badValue(role string, err error) error {
	return input.BadRow(fmt.Errorf("the %s %w", role, err))
}

func (c *coordReader) warnOfUnit(warn func(string)) {
	if c.sawTooFine && !c.sawFitting {
		warn("every time " + tooFineWarning(&c.timeFormat))
	}
}

func tooFineWarning(format *timetext.Format) string {
	return fmt.Sprintf("falls in the first weeks of 1970 under --time-format %s; check the unit: unix is seconds, before unix-ms, unix-us and unix-ns, and a spreadsheet's day numbers must be saved as dates", format)
}
