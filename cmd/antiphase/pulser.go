package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"antiphase/firmware"
	"antiphase/internal/host/datadir"
	"antiphase/internal/server/usb"
	"antiphase/internal/unit/terminal"
)

func newPulser() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "pulser",
		Short: "Install and test the firmware of an ESP32-C6 buzzer",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newPulserInstall(), newPulserTest())
	return cmd
}

const portHelp = "the board's serial `port` (default: the only ESP32 that is plugged in)"

func newPulserInstall() *cobra.Command {
	var port, into, data string
	var c firmware.Choices
	var flip bool
	cmd := &cobra.Command{
		Use:   "install",
		Short: "Put the firmware on a board that has MicroPython",
		Long: "Copies the firmware to a XIAO ESP32-C6 with MicroPython 1.28 or later, verifies it and starts it.\n" +
			"Pulsers installed from one data folder are a pair. An update keeps whatever no flag changes.",
		Example: "  antiphase pulser install --zone left\n  antiphase pulser install --port COM5 --zone right --board reference",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if cmd.Flags().Changed("flip") {
				c.Flip = &flip
			}
			if err := c.Validate(); err != nil {
				return usageError{err}
			}
			switch {
			case into != "" && port != "":
				return usageError{errors.New("give --port or --into, not both")}
			case into != "":
				c, err = usb.InstallInto(into, datadir.ServerPath(data), c)
			default:
				if port, err = portOr(port); err == nil {
					c, err = usb.Install(cmd.Context(), port, datadir.ServerPath(data), c, installBar(cmd.ErrOrStderr()))
				}
			}
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "Installed the %s pulser, for the board %s, at %s.\n", c.Zone, c.Board, into+port)
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&port, "port", "", portHelp)
	flags.StringVar(&into, "into", "", "write the files to this `folder` instead")
	flags.StringVar(&c.Zone, "zone", "", "its `side`: left (the default) or right")
	flags.StringVar(&c.Board, "board", "", "the board's `name`: "+strings.Join(firmware.Boards(), ", ")+" (default: the first)")
	flags.BoolVar(&flip, "flip", false, "turn the motor the other way at each pulse (default: only with a DRV8833)")
	flags.StringVar(&data, "data", "", "the `folder` that holds the pair's key (default: that of serve)")
	flags.IntVar(&c.Intensity, "intensity", 0, "a pair alone: the strength in `percent` (default 75)")
	flags.IntVar(&c.Duty, "duty", 0, "a pair alone: a pulse in `percent` of its turn (default 25)")
	flags.IntVar(&c.Minutes, "minutes", 0, "a pair alone: the session's length (default 20)")
	flags.IntVar(&c.Holdover, "holdover", 0, "a pair alone: the `seconds` for which it plays on out of reach (default 120)")
	return cmd
}

func installBar(out io.Writer) func(done, total int) {
	var bar *progressbar.ProgressBar
	return func(done, total int) {
		if bar == nil {
			bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(out), progressbar.OptionSetDescription("Installing"),
				progressbar.OptionClearOnFinish(), progressbar.OptionSetVisibility(terminal.IsTerminal(os.Stderr)))
		}
		_ = bar.Set(done) // it is only a picture
	}
}

func portOr(given string) (string, error) {
	if given != "" {
		return given, nil
	}
	var names []string
	for _, c := range usb.Candidates() {
		if c.Likely {
			names = append(names, c.Name)
		}
	}
	switch len(names) {
	case 0:
		return "", errors.New("no ESP32 is plugged in; use a cable that carries data, press the pulser's button in case it sleeps, or give --port")
	case 1:
		return names[0], nil
	}
	return "", usageError{fmt.Errorf("several boards are plugged in; give --port with one of %s", strings.Join(names, ", "))}
}

func newPulserTest() *cobra.Command {
	var port string
	cmd := &cobra.Command{
		Use:     "test",
		Short:   "Have a pulser check its pins, timing, radio, memory and battery",
		Long:    "Has a pulser check itself, which turns its motor four times. The result holds nothing private, so it can go into a report.",
		Example: "  antiphase pulser test",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			name, err := portOr(port)
			if err != nil {
				return err
			}
			findings, err := usb.SelfTest(cmd.Context(), name)
			if len(findings) > 0 {
				fmt.Fprintln(cmd.OutOrStdout(), "Pulser self-test, Antiphase", cmd.Root().Version)
			}
			for _, f := range findings {
				fmt.Fprintf(cmd.OutOrStdout(), "%-4s  %-7s  %s\n", map[bool]string{true: "ok", false: "FAIL"}[f.Good], f.Subject, f.Detail)
			}
			if err == nil && (len(findings) == 0 || slices.ContainsFunc(findings, func(f usb.Finding) bool { return !f.Good })) {
				err = errors.New("the pulser has failed its self-test")
			}
			return err
		},
	}
	cmd.Flags().StringVar(&port, "port", "", portHelp)
	return cmd
}
