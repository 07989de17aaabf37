package main

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"antiphase/internal/host/datadir"
	"antiphase/internal/host/held"
	"antiphase/internal/host/vault"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/practice/backup"
	"antiphase/internal/server/account"
	"antiphase/internal/server/tunnel"
)

type backupFlags struct {
	data, therapist string
	secrets
}

func (f *backupFlags) register(cmd *cobra.Command) *cobra.Command {
	cmd.Args = cobra.ExactArgs(1)
	cmd.Flags().StringVar(&f.data, "data", "", "the server's data `folder` (default: as for serve)")
	cmd.Flags().StringVar(&f.therapist, "therapist", account.Owner, "the therapist's `name`, as in antiphase token list")
	cmd.Flags().String("passphrase-file", "", "a `file` whose first line is the backup's passphrase (default: ask, or read standard input)")
	cmd.Flags().String("unlock-file", "", "a `file` with the passphrase or recovery key of protected records (default: try the backup's, then ask)")
	return cmd
}

func newBackup() *cobra.Command {
	var f backupFlags
	return f.register(&cobra.Command{
		Use:     "backup FILE",
		Short:   "Save a therapist's clients, groups, presets and records in one encrypted file",
		Example: "  antiphase backup antiphase.tar.gz.age",
		RunE: func(cmd *cobra.Command, args []string) error {
			data := datadir.ServerPath(f.data)
			folder := account.FolderOf(data, account.IDOf(f.therapist))
			if _, err := os.Stat(folder); err != nil {
				return fmt.Errorf("%s has nothing to back up for the therapist %q (%w); check --data and --therapist", data, f.therapist, vault.Cause(err))
			}
			passphrase, err := f.get(cmd, "passphrase-file", "Passphrase: ", true)
			if err != nil {
				return err
			}
			p := practicesIn(data, true).Of(account.IDOf(f.therapist))
			if err := f.unlock(cmd, "unlock-file", p, passphrase); err != nil {
				return err
			}
			contents, records, err := office.Backup(p)
			if err == nil && account.IDOf(f.therapist) == account.Owner {
				contents.Tunnel, err = tunnelIn(cmd, data).Export()
			}
			if err != nil {
				return err
			}
			passphrase = strings.TrimRight(passphrase, " \t") // as Windows' echo leaves it, and nobody would type it
			if err := vault.Create(args[0], func(file io.Writer) error { return backup.Write(file, contents, passphrase) }); err != nil {
				return err
			}
			p.Log(practice.BackedUp, "")
			cmd.PrintErrf("Saved %d record(s), with the clients, groups and presets, in %s. Without the passphrase nobody can open it.\n", records, args[0])
			if ids, _ := account.IDs(data); len(ids) > 1 {
				cmd.PrintErrln("This server has other therapists. Each needs a backup of their own, with --therapist.")
			}
			return nil
		},
	})
}

func newRestore() *cobra.Command {
	var f backupFlags
	var options practice.RestoreOptions
	cmd := f.register(&cobra.Command{
		Use:     "restore FILE",
		Short:   "Restore what is missing from a backup, and overwrite nothing",
		Example: "  antiphase restore antiphase.tar.gz.age",
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := held.Open(args[0])
			if err != nil {
				return err
			}
			defer file.Close()
			passphrase, err := f.get(cmd, "passphrase-file", "Passphrase: ", false)
			if err != nil {
				return err
			}
			archive, err := backup.Open(file, passphrase)
			if err != nil {
				return err
			}
			outcome, err := f.restore(cmd, archive, passphrase, options)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), outcome)
			return err
		},
	})
	cmd.Flags().BoolVar(&options.Preview, "preview", false, "only say what would be restored")
	cmd.Flags().BoolVar(&options.SkipDeleted, "skip-deleted", false, "leave out the clients and records that were deleted here")
	return cmd
}

func practicesIn(data string, readOnly bool) *practice.Directory {
	return practice.NewDirectory(practice.Config{ReadOnly: readOnly, FolderOf: func(id string) vault.Folder { return vault.At(account.FolderOf(data, id)) }})
}

func (f *backupFlags) restore(cmd *cobra.Command, archive *backup.Archive, passphrase string, options practice.RestoreOptions) (practice.Restored, error) {
	data := datadir.ServerPath(f.data)
	if !options.Preview {
		dir, err := datadir.Open(data)
		if errors.As(err, new(*datadir.BusyError)) {
			return practice.Restored{}, errors.New("Antiphase is running with that data folder; restore in its console, or quit it first") //nolint:staticcheck // a name
		} else if err != nil {
			return practice.Restored{}, err
		}
		defer dir.Close()
	}
	practices := practicesIn(data, options.Preview)
	defer practices.Close()
	therapists, err := account.IDs(data)
	if err != nil {
		return practice.Restored{}, err
	}
	for _, id := range therapists {
		_, _ = practices.Of(id).Clients() // so that a colleague's links and rooms are known; a damaged list has none
	}
	p := practices.Of(account.IDOf(f.therapist))
	if err := f.unlock(cmd, "unlock-file", p, passphrase); err != nil {
		return practice.Restored{}, err
	}
	unused := p.Unused() && len(practices.All()) == 1
	restored, err := office.Restore(data, p, archive, options)
	if err != nil || account.IDOf(f.therapist) != account.Owner {
		return restored, err
	}
	imported, err := tunnelIn(cmd, data).Import(archive.Tunnel, unused, options.Preview)
	switch imported {
	case tunnel.Taken:
		cmd.PrintErrln("The tunnel's key comes too, so links keep their address. Use the tunnel on one computer only.")
	case tunnel.Left:
		cmd.PrintErrln("This computer has a tunnel key of its own, so the backup's clients need their links sent again.")
	}
	return restored, err
}

func tunnelIn(cmd *cobra.Command, data string) *tunnel.Tunnel {
	return tunnel.New(tunnel.Config{Folder: data, Log: slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))})
}
