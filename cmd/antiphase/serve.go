package main

import (
	"errors"
	"io"
	"log/slog"
	"os"
	"runtime/debug"
	"strings"

	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"antiphase/internal/host/desktop"
	"antiphase/internal/link"
	"antiphase/internal/practice"
	"antiphase/internal/server"
	"antiphase/internal/server/tunnel"
	"antiphase/internal/unit/terminal"
)

// heapGrowth is in percent. Rooms hold much and allocate little, so collecting sooner than Go would costs little.
const heapGrowth = 60

// serveFlags are the flags that need reading; the rest go straight into the options.
type serveFlags struct {
	server.Options
	publicURL, clientURL string
	open, desktop        bool
	units                link.Options
}

func newServe() *cobra.Command {
	return serving(&cobra.Command{
		Use:   "serve",
		Short: "Open the therapist's console (the default)",
		Long: "Serves the console and the page for phones, and prints the console's address.\n" +
			"If Antiphase is already running with the same data folder, it opens that console.\n" +
			"To quit, press Ctrl-C, or Options and then Quit Antiphase in the console.",
		Example: "  antiphase\n" +
			"  antiphase serve --units :7400 --key room.key\n" +
			"  antiphase serve --link ble\n" +
			"  antiphase serve --tunnel srv.us\n" +
			"  antiphase serve --listen 127.0.0.1:7480 --public-url https://example.org --open=false",
		Args: cobra.NoArgs,
	})
}

// serving makes a command run the server. The root command does so too.
func serving(cmd *cobra.Command) *cobra.Command {
	var f serveFlags
	cobra.MousetrapHelpText = "" // or on Windows a double-click would only be told to use a terminal
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := f.read(); err != nil {
			return usageError{err}
		}
		f.Version, f.Out, f.Log = cmd.Root().Version, cmd.OutOrStdout(), slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
		desktop.Greet(f.desktop)
		if os.Getenv("GOGC") == "" {
			debug.SetGCPercent(heapGrowth)
		}
		if terminal.IsTerminal(os.Stderr) {
			f.Started = func() { cmd.PrintErrln("Antiphase keeps running when the browser closes. Ctrl-C quits.") }
		}
		return server.Run(cmd.Context(), f.Options)
	}
	flags := cmd.Flags()
	flags.SortFlags = false // they are in groups, the commonest first
	flags.StringVar(&f.Listen, "listen", "", "serve at `HOST:PORT` (default: port 7480 or the next free one, on every network)")
	flags.StringVar(&f.Data, "data", "", "the `folder` for clients, presets, records and tokens (default: antiphase/server in your user's application data)")
	flags.BoolVar(&f.open, "open", true, "open the console in a browser")
	flags.BoolVar(&f.desktop, desktop.Flag, false, "show an error on the desktop, for a launcher that has no terminal")
	flags.StringVar(&f.publicURL, "public-url", "", "this server's public `address`, behind a reverse proxy")
	flags.IntVar(&f.MaxRooms, "max-rooms", practice.DefaultMaxRooms, "the most rooms (each client has one), for all therapists together")

	flags.StringVar(&f.Tunnel.Address, "tunnel", "", "let clients in over the internet, through the SSH host `[USER@]HOST[:PORT]`")
	flags.IntVar(&f.Tunnel.Port, "tunnel-port", 0, "the remote `port` to forward (default: 1 for srv.us, 80 for sish, 7481 with --tunnel-url, else 80)")
	flags.StringVar(&f.Tunnel.URL, "tunnel-url", "", "the public `address` of that port (default: the one that the host prints)")
	flags.StringVar(&f.TunnelKey, "tunnel-key", "", "the OpenSSH private key `file` to sign in with (default: one made in the data folder)")
	flags.BoolVar(&f.Tunnel.Private, "tunnel-private", false, "end TLS here, with a certificate for --tunnel-url, so that the host can read nothing; this accepts the certificate authority's terms")
	flags.StringVar(&f.ClientListen, "client-listen", "", "serve only the client's page at `HOST:PORT`, for cloudflared or Tailscale Funnel (a bare port is on 127.0.0.1)")
	flags.StringVar(&f.clientURL, "client-url", "", "the public `address` of --client-listen, for join links")

	flags.StringArrayVar(&f.Pulsers, "pulser", nil, "open the pulser on this serial `port`; give it once for each")
	flags.StringVar(&f.units.Listen, "units", "", "let hand-held units join over UDP at `HOST:PORT`")
	flags.BoolVar(&f.units.Discover, "announce", false, "let hand-held units find this console on the local network, by mDNS")
	flags.StringVar(&f.units.Kind, "link", "", "let hand-held units join over this `kind` of link: udp or ble")
	flags.StringVar(&f.units.Adapter, "adapter", "", "with --link ble, the Bluetooth adapter's `name`, such as hci0 (default: the first)")
	flags.StringVar(&f.units.KeyFile, "key", "", "the key `file` that those units hold (default: room.key, made in the data folder)")

	flags.StringVar(&f.HTTPS.CertFile, "tls-cert", "", "serve HTTPS with the certificate in this PEM `file`")
	flags.StringVar(&f.HTTPS.KeyFile, "tls-key", "", "the PEM `file` with that certificate's key")
	flags.StringSliceVar(&f.HTTPS.ACMEDomains, "acme-domain", nil, "get a certificate for this `name` automatically; this accepts the certificate authority's terms")
	flags.StringVar(&f.HTTPS.ACMEEmail, "acme-email", "", "a contact `address` for the certificate authority")
	flags.StringVar(&f.HTTPS.ACMEDirectory, "acme-directory", "", "the ACME directory's `URL` (default: Let's Encrypt)")
	flags.StringVar(&f.HTTPS.ACMERootFile, "acme-root", "", "a PEM `file` to trust for the certificate authority's own HTTPS")
	flags.BoolVar(&f.HTTPS.SelfSigned, "self-signed", false, "serve HTTPS with a self-signed certificate, so that phones on a LAN can keep their screens on")
	return cmd
}

func (f *serveFlags) read() (err error) {
	if f.Listen, err = server.ParseListen(f.Listen); err != nil {
		return err
	}
	if f.PublicURL, err = server.ParsePublicURL(f.publicURL); err != nil {
		return err
	}
	if err := f.readTunnel(); err != nil {
		return err
	}
	if f.MaxRooms < 1 {
		return errors.New("--max-rooms must be 1 or more")
	}
	if f.open {
		browser.Stdout, browser.Stderr = io.Discard, io.Discard
		f.Open = f.openBrowser
	}
	switch {
	case f.units.Listen != "" || f.units.Discover || f.units.Kind != "" || f.units.Adapter != "":
		f.units.Room, f.Units = true, &f.units
		if err := f.units.Check(); err != nil {
			return err
		}
	case f.units.KeyFile != "":
		return errors.New("--key is for hand-held units; say how they join with --units :7400, --announce or --link ble")
	}
	f.HTTPS.ForTunnel = f.Tunnel.Private
	return f.HTTPS.Validate()
}

func (f *serveFlags) openBrowser(address string) error {
	err := browser.OpenURL(address)
	if err != nil && f.desktop {
		desktop.ShowAddress(address)
	}
	return err
}

func (f *serveFlags) readTunnel() (err error) {
	if f.ClientListen != "" && !strings.Contains(f.ClientListen, ":") {
		f.ClientListen = "127.0.0.1:" + strings.TrimSpace(f.ClientListen)
	}
	if f.ClientListen, err = server.ParseListen(f.ClientListen); err != nil {
		return err
	}
	switch {
	case f.clientURL != "" && (f.ClientListen == "" || f.Tunnel != tunnel.Host{}):
		return errors.New("--client-url goes with --client-listen, and not with --tunnel")
	case f.clientURL != "":
		address, err := tunnel.ParseURL(f.clientURL)
		if address != nil {
			f.Tunnel.URL = address.String()
		}
		return err
	case f.Tunnel.Address != "":
		f.Tunnel, err = f.Tunnel.Tidy()
	case f.Tunnel != tunnel.Host{}:
		err = errors.New("--tunnel-port, --tunnel-url and --tunnel-private need --tunnel, which names the SSH host")
	}
	return err
}
