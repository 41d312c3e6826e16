package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
)

// openFlags say how the query commands and bench open an index.
type openFlags struct {
	opener
	memory, resident byteSize
	device           deviceFlag
	buffered         bool
}

func (o *openFlags) addOpenFlags(cmd *cobra.Command, memoryUsage string) {
	cmd.Flags().Var(&o.memory, "memory", memoryUsage)
	cmd.Flags().Var(&o.resident, "resident", "the most memory for directories, beside the cache (default 1MiB for each file or segment)")
	cmd.Flags().Var(&o.device, "device", "what reads cost: ssd, hdd, remote, or the figures that 'tinct bench' prints (default ssd, and remote for a URL)")
	addBufferedFlag(cmd, &o.buffered)
}

func addBufferedFlag(cmd *cobra.Command, buffered *bool) {
	cmd.Flags().BoolVar(buffered, "buffered", false, "read through the system's page cache, not by direct I/O")
}

func (o *openFlags) open(cmd *cobra.Command, at location) (*openedIndex, error) {
	options := engine.Options{Memory: int64(o.memory), Device: o.device.Device, Buffered: o.buffered}
	if cmd.Flags().Changed("resident") {
		options.Resident = max(int64(o.resident), 1) // to the library, 0 is the default
	}
	return o.openIndex(cmd.Context(), at, options)
}

// deviceName is --device as it was given, or the one that the library takes without it.
func (o *openFlags) deviceName(at location) string {
	if at.storage == onDisk {
		return cmp.Or(o.device.text, "ssd")
	}
	return cmp.Or(o.device.text, "remote")
}

var devicesByName = map[string]engine.Device{"ssd": engine.SSD(), "hdd": engine.HDD(), "remote": engine.Remote()}

// deviceFlag is a device's name, or its figures as formatDevice writes them.
type deviceFlag struct {
	engine.Device
	text string
}

var errDevice = errors.New("want ssd, hdd, remote, or figures such as round=50us,request=6us,rate=2.7GB/s, where round may be left out")

func (f *deviceFlag) Set(text string) error {
	device, isName := devicesByName[text]
	if !isName {
		for figure := range strings.SplitSeq(text, ",") {
			if err := setFigure(&device, figure); err != nil {
				return errDevice
			}
		}
	}
	if device.Round < 0 || device.Request <= 0 || device.BytesPerSecond <= 0 {
		return errDevice
	}
	*f = deviceFlag{device, text}
	return nil
}

func setFigure(device *engine.Device, figure string) (err error) {
	name, value, _ := strings.Cut(strings.TrimSpace(figure), "=")
	switch name {
	case "round":
		device.Round, err = time.ParseDuration(value)
	case "request":
		device.Request, err = time.ParseDuration(value)
	case "rate":
		device.BytesPerSecond, err = parseSize(strings.TrimSuffix(value, "/s"))
	default:
		err = errDevice
	}
	return err
}

func (f *deviceFlag) String() string { return f.text }

func (*deviceFlag) Type() string { return "DEVICE" }

// formatDevice gives, for example, round=45.0us,request=6.5us,rate=2.7GB/s.
func formatDevice(d engine.Device) string {
	rate := strings.ReplaceAll(humanize.Bytes(uint64(d.BytesPerSecond)), " ", "")
	return fmt.Sprintf("round=%.1fus,request=%.1fus,rate=%s/s", micros(d.Round), micros(d.Request), rate)
}
