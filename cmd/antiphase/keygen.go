package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"antiphase/internal/link"
)

func newKeygen() *cobra.Command {
	return &cobra.Command{
		Use:   "keygen FILE",
		Short: "Make a key file for the devices of one pair or room",
		Long: `Writes a new random key to FILE, which only you can read. An existing file is
never replaced. Copy the file to each device and name it there with --key.`,
		Example: "  antiphase keygen pair.key",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := link.CreateKeyFile(args[0]); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote a new key to %s. Copy it to each device, and keep it private.\n", args[0])
			return nil
		},
	}
}
