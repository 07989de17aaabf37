package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"antiphase/internal/core/clock"
	"antiphase/internal/host/vault"
	"antiphase/internal/lab/sim"
)

func newSim() *cobra.Command {
	var f simFlags
	cmd := &cobra.Command{
		Use:   "sim",
		Short: "Measure the timing on a simulated link, against true time",
		Long: "Plays a session on the product's own state machines, with simulated clocks and links, and measures\n" +
			"it against the simulator's true time. The same options always give the same figures. With --seeds\n" +
			"it plays random fault histories instead. The exit status is 1 if zones overlap or a history fails.",
		Example: "  antiphase sim --link ble --drift-ppm 169\n" +
			"  antiphase sim --link wifi --compare --plot wifi.svg\n" +
			"  antiphase sim --link wifi --outage 120s --holdover 5min\n" +
			"  antiphase sim --seeds 10000",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("seeds") {
				return runCampaign(cmd, &f)
			}
			return runSessions(cmd, &f)
		},
	}
	f.register(cmd)
	return cmd
}

func runSessions(cmd *cobra.Command, f *simFlags) error {
	setup, err := f.setup()
	if err != nil {
		return usageError{err}
	}
	filters := []clock.FilterKind{setup.Filter}
	if all := clock.FilterKinds(); f.compare {
		filters = all[:]
	}
	var results []*sim.Result
	var figures []sim.Figures
	var overlapped error
	for _, setup.Filter = range filters {
		r, err := sim.Run(cmd.Context(), setup)
		if err != nil {
			return err
		}
		if results, figures = append(results, r), append(figures, r.Figures); r.Overlaps > 0 {
			overlapped = errors.New("two zones were on together")
		}
	}
	switch out := cmd.OutOrStdout(); {
	case !f.json:
		err = sim.WriteTable(out, results)
	case f.compare:
		err = json.NewEncoder(out).Encode(map[string]any{"filters": figures})
	default:
		err = json.NewEncoder(out).Encode(figures[0])
	}
	return errors.Join(err, f.save(results), overlapped)
}

func (f *simFlags) save(results []*sim.Result) error {
	if f.record != "" {
		if err := results[0].Record.WriteFile(f.record); err != nil {
			return err
		}
	}
	if f.plot == "" {
		return nil
	}
	picture, err := sim.Plot(f.picture, results)
	if err != nil {
		return err
	}
	if err := os.WriteFile(f.plot, picture, 0o666); err != nil {
		return fmt.Errorf("cannot save %s: %w", f.plot, vault.Cause(err))
	}
	return nil
}

func runCampaign(cmd *cobra.Command, f *simFlags) error {
	campaign, err := f.campaign(cmd)
	if err != nil {
		return usageError{err}
	}
	var screen io.Writer = os.Stderr
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		screen = io.Discard
	}
	bar := progressbar.NewOptions64(int64(campaign.Seeds), progressbar.OptionSetWriter(screen), progressbar.OptionShowCount(),
		progressbar.OptionSetDescription("fault histories"), progressbar.OptionThrottle(100*time.Millisecond))
	campaign.Progress = func() { _ = bar.Add(1) } // a bar that cannot be drawn spoils nothing
	verdict := campaign.Run(cmd.Context())
	_ = bar.Clear()

	if f.json {
		err = json.NewEncoder(cmd.OutOrStdout()).Encode(verdict)
	} else {
		_, err = fmt.Fprintln(cmd.OutOrStdout(), verdict)
	}
	switch {
	case len(verdict.Failures) > 0:
		return errors.New("a fault history failed")
	case uint64(verdict.Seeds) < campaign.Seeds:
		return errors.New("interrupted")
	}
	return err
}
