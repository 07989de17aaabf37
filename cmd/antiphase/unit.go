package main

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"antiphase/internal/button"
	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/output"
	"antiphase/internal/typed"
	"antiphase/internal/unit"
)

// maxSkewPPM is far beyond the drift limit, so that its detection can be tested.
const maxSkewPPM = 100_000

// unitFlags are the flags that need reading; the rest go straight into the process.
type unitFlags struct {
	unit.Process
	zone, button, battery, holdover, filter string
	outputs                                 []string
}

func newUnit() *cobra.Command {
	var f unitFlags
	cmd := &cobra.Command{
		Use:   "unit",
		Short: "Run one device of a standalone pair, or one that follows a console",
		Long: "Runs one device. Two units with the same key elect a leader, share a clock and\n" +
			"play sets in turn. Type commands on either one:\n\n" + unit.CommandHelp,
		Example: "  antiphase unit --zone left  --key pair.key --listen 127.0.0.1:7400\n" +
			"  antiphase unit --zone right --key pair.key --peer 127.0.0.1:7400 --output lines:right.txt",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := f.read(); err != nil {
				return usageError{err}
			}
			return f.Run(cmd.Context())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.zone, "zone", "", "this unit's `side`: left or right (without --key, pairing can settle it)")
	flags.StringVar(&f.Link.KeyFile, "key", "", "the key `file` that both units share, from antiphase keygen")
	flags.StringArrayVar(&f.outputs, "output", nil, "where pulses go, as `KIND:ARG`, once for each: "+output.Forms+" (default: the terminal)")
	flags.StringVar(&f.button, "button", "", "the unit's button, as `KIND:ARG`: "+button.Forms)
	flags.StringVar(&f.Link.Listen, "listen", "", "wait to be dialled at `HOST:PORT`")
	flags.StringVar(&f.Link.Peer, "peer", "", "dial the other unit or a console at `HOST:PORT`")
	flags.StringVar(&f.Link.Kind, "link", "udp", "the `kind` of link: udp or ble")
	flags.StringVar(&f.Link.Adapter, "adapter", "", "the Bluetooth adapter's `name`, such as hci0 (default: the first)")
	flags.StringVar(&f.Name, "name", "", "the `name` that a console shows; units of one zone on one machine each need their own")
	flags.StringVar(&f.Data, "data", "", "the `folder` for records and the paired key (default: in your data folder)")
	flags.BoolVar(&f.JSON, "json", false, "print events as JSON lines on standard output")
	flags.BoolVar(&f.Record, "record", true, "keep a record of each session; --record=false keeps none")
	flags.StringVar(&f.Exchanges, "exchanges", "", "while following, write every exchange to a new CSV `file` for antiphase replay")
	flags.StringVar(&f.battery, "battery", "", "this unit's charge in `percent`; the fuller unit leads (default: read from the machine)")
	flags.StringVar(&f.holdover, "holdover", "120s", "the `time` to play on without hearing from the other side, 1s to 10min")
	flags.StringVar(&f.filter, "filter", clock.DefaultFilter.String(), "the clock filter's `name`: "+filterNames())
	flags.Float64Var(&f.SkewPPM, "test-drift-ppm", 0, "make this unit's clock run fast by `N` ppm, for tests")
	return cmd
}

func (f *unitFlags) read() (err error) {
	f.Settings = plan.Default()
	var known bool
	f.AnyZone = f.zone == "" && f.Link.KeyFile == ""
	if f.Zone, known = plan.ZoneByName(typed.Word(f.zone)); !known && !f.AnyZone {
		return unit.ErrNoZone
	}
	if f.Filter, known = clock.FilterByName(typed.Word(f.filter)); !known {
		return fmt.Errorf("there is no filter called %s: use %s", typed.Quote(f.filter), filterNames())
	}
	if !(math.Abs(f.SkewPPM) <= maxSkewPPM) { // in this form it also refuses NaN
		return fmt.Errorf("--test-drift-ppm must be from -%d to %d", maxSkewPPM, maxSkewPPM)
	}
	if len(f.Name) > len(wire.Name{}) {
		return fmt.Errorf("--name may be %d bytes long at most", len(wire.Name{}))
	}
	if f.Holdover, err = readHoldover(f.holdover); err != nil {
		return err
	}
	if f.Battery, err = readBattery(f.battery); err != nil {
		return err
	}
	if f.Outputs, err = output.Parse(f.outputs...); err != nil {
		return err
	}
	if f.button != "" {
		spec, err := button.Parse(f.button)
		if err != nil {
			return err
		}
		f.Button = &spec
	}
	return f.Link.Check()
}

func readHoldover(text string) (time.Duration, error) {
	holdover, err := typed.Duration(text, time.Second, wire.MaxHoldover)
	if err != nil {
		return 0, fmt.Errorf("--holdover: %w", err)
	}
	if holdover < wire.MinHoldover || holdover > wire.MaxHoldover {
		return 0, fmt.Errorf("--holdover must be from 1s to 10min; a pair's default is %.0fs", peer.PairHoldover.Seconds())
	}
	return holdover, nil
}

func readBattery(text string) (wire.Battery, error) {
	if text == "" {
		return wire.BatteryUnknown, nil
	}
	percent, err := typed.Percent(text)
	if err != nil || percent < 0 || percent > 100 {
		return 0, fmt.Errorf("--battery must be a whole number from 0 to 100, not %s", typed.Quote(text))
	}
	return wire.Battery(percent), nil
}

func filterNames() string {
	var names []string
	for _, kind := range clock.FilterKinds() {
		names = append(names, kind.String())
	}
	return strings.Join(names, ", ")
}
