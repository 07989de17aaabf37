package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"antiphase/internal/core/wire"
	"antiphase/internal/device/pulser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/datadir"
	"antiphase/internal/host/ledgerfile"
	"antiphase/internal/host/vault"
	"antiphase/internal/link"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/practice/backup"
	"antiphase/internal/practice/preset"
	"antiphase/internal/record"
	"antiphase/internal/server/account"
	"antiphase/internal/server/api"
	"antiphase/internal/server/tunnel"
	"antiphase/internal/server/usb"
	"antiphase/internal/unit/settingsfile"
)

// version is the program's. The release tool names its packages after it.
const version = "0.3.0"

const versionHelp = "print the versions of the program, its protocols and its file formats"

// addVersion gives the root command --version.
func addVersion(root *cobra.Command) {
	root.Version = version
	root.Flags().Bool("version", false, versionHelp)
	cobra.AddTemplateFunc("versions", versions)
	root.SetVersionTemplate("{{versions}}")
}

func versions() string {
	var text strings.Builder
	fmt.Fprintf(&text, "antiphase %s (%s%s, %s/%s)\n", version, commit(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, part := range []struct {
		name    string
		version int
	}{
		{"unit protocol", wire.Version},
		{"link protocol", link.Version},
		{"device protocol", standin.ProtocolVersion},
		{"pulser protocol", pulser.Version},
		{"HTTP API", api.Version},
		{"record format", record.Format.Version},
		{"presets format", preset.Format.Version},
		{"rooms format", practice.Format.Version},
		{"tokens format", account.Format.Version},
		{"running format", datadir.RunningFormat.Version},
		{"ledger format", ledgerfile.Format.Version},
		{"settings format", settingsfile.Version},
		{"key format", link.KeyFileVersion},
		{"tunnel format", tunnel.Format.Version},
		{"vault format", vault.KeyFormat.Version},
		{"sealed format", vault.SealedFormat.Version},
		{"access log format", practice.LogFormat.Version},
		{"backup format", backup.Format.Version},
		{"devices format", office.DevicesFormat.Version},
		{"groups format", office.GroupsFormat.Version},
		{"ports format", usb.PortsFormat.Version},
		{"pulser key format", usb.KeyFormat.Version},
	} {
		fmt.Fprintf(table, "%s\t%d\n", part.name, part.version)
	}
	_ = table.Flush() // a Builder takes everything
	return text.String()
}

// commit returns the start of a list, or "" if the build did not note its commit.
func commit() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("commit %.12s, ", setting.Value)
			}
		}
	}
	return ""
}
