package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"antiphase/internal/host/datadir"
	"antiphase/internal/host/vault"
	"antiphase/internal/server/account"
)

func newToken() *cobra.Command {
	var data string
	tokens := func() account.Tokens { return account.Tokens{Folder: datadir.ServerPath(data)} }
	cmd := &cobra.Command{
		Use:   "token",
		Short: "Make, list and revoke therapists' tokens",
		Long: `Each therapist on a server has a token, and sees only their own rooms, presets and records.
Changes take effect at once, also while the server runs. Run this as the server's user or as root,
with the server's --data.`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return usagef("say what to do: token add, token list or token revoke")
		},
	}
	cmd.PersistentFlags().StringVar(&data, "data", "", "the server's data `folder` (default: as for serve)")
	cmd.AddCommand(newTokenAdd(tokens), newTokenList(tokens), newTokenRevoke(tokens))
	return cmd
}

// noteIfNotRunning catches a folder that is a server's, but not the one that was meant.
func noteIfNotRunning(cmd *cobra.Command, folder string) {
	if !datadir.Announced(folder) {
		cmd.PrintErrln("Warning: no server is running with that folder. If yours is running, nothing has changed for it: give its --data.")
	}
}

func newTokenAdd(tokens func() account.Tokens) *cobra.Command {
	return &cobra.Command{
		Use:     "add NAME",
		Short:   "Make a therapist's token and print it; it is shown only once",
		Example: `  antiphase token add "Room 2"`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			unused := tokens().Check() != nil
			token, err := tokens().Add(args[0])
			if err != nil {
				return err
			}
			if _, err := fmt.Fprintln(cmd.OutOrStdout(), token); err != nil {
				return fmt.Errorf("the token was made, but cannot be shown (%w); revoke it and add it again", vault.Cause(err))
			}
			cmd.PrintErrf("This token cannot be shown again. It opens the server that uses %s:\nput /#token= and the token after that server's address.\n", tokens().Folder)
			if unused { // no error, since tokens may be made before the first start
				cmd.PrintErrf("Warning: no server has used %s yet. If yours has run before, check --data: this token does not open it.\n", tokens().Folder)
			} else {
				noteIfNotRunning(cmd, tokens().Folder)
			}
			return nil
		},
	}
}

func newTokenList(tokens func() account.Tokens) *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "Show who has a token, and where their files are",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			issued, err := tokens().List()
			if err != nil {
				return err
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintf(table, "NAME\tMADE\tFOLDER\n%s\tby serve\t%s\n", account.Owner, account.FolderOf(tokens().Folder, account.Owner))
			for _, i := range issued {
				fmt.Fprintf(table, "%s\t%s\t%s\n", i.Name, i.Made.Local().Format("2006-01-02 15:04"), account.FolderOf(tokens().Folder, i.ID()))
			}
			return table.Flush()
		},
	}
}

func newTokenRevoke(tokens func() account.Tokens) *cobra.Command {
	return &cobra.Command{
		Use:   "revoke NAME",
		Short: "Revoke a therapist's token, and keep their files",
		Long: `Revoke a therapist's token and close their open consoles. Their files stay, and a new token under the same
name opens them again. Revoking "owner" replaces the token that serve prints when it starts.`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := tokens().Revoke(args[0]); err != nil {
				return err
			}
			cmd.PrintErrf("The token of %q no longer opens the server that uses %s.\n", args[0], tokens().Folder)
			noteIfNotRunning(cmd, tokens().Folder)
			return nil
		},
	}
}
