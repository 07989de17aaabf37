package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/typed"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/lab/sim"
)

// simFlags holds values as they were typed, so that "1,5" and "120 s" can be read.
type simFlags struct {
	link, filter, minutes, hz, duty, holdover string
	drift, warm, outage, spikes, asymmetry    string
	supervision                               string
	picture                                   sim.Picture // for the plot
	plot, record                              string
	devices, zones                            int
	seed, seeds                               uint64
	json, compare                             bool
}

func (f *simFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.link, "link", "ble", "the link model's `name`: "+strings.Join(linkmodel.Names(), ", "))
	flags.StringVar(&f.minutes, "minutes", "90", "the session lasts `N` minutes, up to 180")
	flags.Uint64Var(&f.seed, "seed", 1, "the random `seed`")
	flags.StringVar(&f.hz, "hz", "1", "`N` passes a second, 0.25 to 2")
	flags.StringVar(&f.duty, "duty", "25", "a pulse fills this `percent` of its zone's time, 10 to 100")
	flags.IntVar(&f.zones, "zones", 2, "`N` zones in turn, 2 or 4")
	flags.IntVar(&f.devices, "devices", 0, "`N` units; more than two follow a room, and so does one that plays every zone (default: one for each zone)")
	flags.StringVar(&f.holdover, "holdover", "", "the `time` to play on through a link loss (default: 120s for a pair, 10s in a room)")
	flags.StringVar(&f.filter, "filter", clock.DefaultFilter.String(), "the clock filter's `name`: "+filterNames())
	flags.StringVar(&f.drift, "drift-ppm", "20", "a follower's clock runs `N` ppm fast; the bound assumes 300 at most")
	flags.StringVar(&f.warm, "warm-ppm", "0", "its rate moves by `N` ppm over five minutes, from a third of the way in")
	flags.StringVar(&f.outage, "outage", "0s", "cut the link for this `time`, from half-way")
	flags.StringVar(&f.spikes, "spikes", "0", "this `percent` of messages take 300 ms more")
	flags.StringVar(&f.asymmetry, "asymmetry", "0ms", "the leader's messages take this `time` more; if negative, the followers' do")
	flags.StringVar(&f.supervision, "supervision", "", "Bluetooth drops the link after this `time` of silence (default: 4s on ble27, never on ble)")
	flags.BoolVar(&f.compare, "compare", false, "run every filter on the same seed")
	flags.BoolVar(&f.json, "json", false, "print one JSON object instead of a table")
	flags.StringVar(&f.plot, "plot", "", "draw phase error and the bound in a .svg or .png `file`")
	flags.StringVar(&f.record, "record", "", "save the session's record in a `file` for antiphase report")
	flags.Uint64Var(&f.seeds, "seeds", 0, "play `N` random fault histories, from --seed on")
	cmd.MarkFlagsMutuallyExclusive("compare", "filter")
	cmd.MarkFlagsMutuallyExclusive("compare", "record")
}

func (f *simFlags) setup() (sim.Setup, error) {
	link, err := linkmodel.ByName(f.link)
	if err != nil {
		return sim.Setup{}, err
	}
	s := sim.Usual(link)
	var mistakes []error
	check := func(flag string, err error) {
		if err != nil {
			mistakes = append(mistakes, fmt.Errorf("--%s: %w", flag, err))
		}
	}
	for _, setting := range [][2]string{{"hz", f.hz}, {"duty", f.duty}} {
		change, err := typed.Setting(setting[0], setting[1])
		if err != nil {
			check(setting[0], errors.Join(problem.Of(err).Unwrap()...)) // without the setting's name, which the flag gives
		}
		s.Settings = change.Apply(s.Settings)
	}
	s.Filter, err = readFilter(f.filter)
	check("filter", err)
	s.Length, err = typed.Duration(f.minutes, time.Minute, plan.MaxSession)
	check("minutes", err)
	s.DriftPPM, err = typed.Number(f.drift, sim.MaxPPM, "ppm")
	check("drift-ppm", err)
	s.WarmPPM, err = typed.Number(f.warm, sim.MaxPPM, "ppm")
	check("warm-ppm", err)
	s.Outage, err = typed.Duration(f.outage, time.Second, plan.MaxSession/2)
	check("outage", err)
	s.Spikes, err = typed.Number(f.spikes, 100, "percent", "%")
	check("spikes", err)
	s.Asymmetry, err = typed.Duration(f.asymmetry, time.Millisecond, sim.MaxAsymmetry)
	check("asymmetry", err)
	if f.holdover != "" {
		s.Holdover, err = typed.Duration(f.holdover, time.Second, wire.MaxHoldover)
		check("holdover", err)
	}
	if f.supervision != "" {
		events := &s.Link.Events
		events.Redial = linkmodel.BLE27().Events.Redial
		events.Supervision, err = typed.Duration(f.supervision, time.Millisecond, 32*time.Second)
		if err == nil && (events.Interval == 0 || events.Supervision < 100*time.Millisecond) {
			err = errors.New("it is for --link ble or ble27, and from 100 ms to 32 s")
		}
		check("supervision", err)
	}
	if f.plot != "" {
		f.picture, err = sim.NewPicture(f.plot)
		check("plot", err)
	}
	s.Settings.Zones = f.zones
	s.Seed, s.Devices, s.Spikes = f.seed, cmp.Or(f.devices, s.Settings.Zones), s.Spikes/100
	if err := errors.Join(mistakes...); err != nil {
		return s, err
	}
	return s, s.Validate()
}

func (f *simFlags) campaign(cmd *cobra.Command) (c sim.Campaign, err error) {
	if f.seeds < 1 || f.seeds > sim.MaxSeeds {
		return c, fmt.Errorf("--seeds must be from 1 to %d", sim.MaxSeeds)
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if flag.Name != "seeds" && flag.Name != "seed" && flag.Name != "json" {
			err = fmt.Errorf("--seeds draws its own links, clocks and settings, so it cannot take --%s", flag.Name)
		}
	})
	return sim.Campaign{FirstSeed: f.seed, Seeds: f.seeds}, err
}
