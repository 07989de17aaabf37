package tunnel

import "antiphase/internal/host/problem"

// What a console may have to show, in its own language.
var (
	errPort          = problem.Define("tunnel.port", "", "the port to forward must be from 1 to 65535")
	errHost          = problem.Define("tunnel.host", "", "%.100q is not an SSH host; write one like srv.us or tunnel@clinic.example:22")
	errURL           = problem.Define("tunnel.url", "", "%.100q is not a public address; write one like https://example.org or https://example.org/emdr")
	errCertificate   = problem.Define("tunnel.certificate", "", "the certificate of %s is not valid (%w)")
	errUnreachable   = problem.Define("tunnel.unreachable", "", "%s cannot be reached from this computer (%w)")
	errWrongAddress  = problem.Define("tunnel.wrongAddress", "", "%s does not lead back to this program: it answered with status %d; check the address and the forwarded port")
	errNoWebSockets  = problem.Define("tunnel.noWebSockets", "", "the web server at %s does not pass WebSockets; it must speak HTTP/1.1 and pass the headers Upgrade and Connection")
	errUnknownHost   = problem.Define("tunnel.unknownHost", "", "the name of %s cannot be found; check its spelling, and that this computer is online")
	errBlocked       = problem.Define("tunnel.blocked", "", "%s cannot be reached (%w); this network may block that port, or the host is down")
	errNotSSH        = problem.Define("tunnel.notSSH", "", "%s does not answer as an SSH host does (%w); this network may block SSH, or need a sign-in")
	errHostKey       = problem.Define("tunnel.hostKey", "", "the host key of %s has changed from %s to %s, so it was refused; someone may be posing as that host")
	errKeyRefused    = problem.Define("tunnel.keyRefused", "", "%s refused this computer's key for the user %s; its administrator must add it: %s")
	errHungUp        = problem.Define("tunnel.hungUp", "", "%s hung up while signing in (%w)")
	errLost          = problem.Define("tunnel.lost", "", "the connection to the tunnel's host was lost (%w)")
	errKeyNotMade    = problem.Define("tunnel.keyNotMade", "", "the tunnel's key cannot be made: %w")
	errKeyNotRead    = problem.Define("tunnel.keyNotRead", "", "the tunnel's key cannot be read: %w")
	errKeyPassphrase = problem.Define("tunnel.keyPassphrase", "", "%s has a passphrase; give a key without one, or let Antiphase make its own")
	errNotKey        = problem.Define("tunnel.notKey", "", "%s is not an OpenSSH private key (%w); it is the file without .pub")
	errLastWords     = problem.Define("tunnel.lastWords", "", "%w; it last said %q")
	errNoAnswer      = problem.Define("tunnel.noAnswer", "", "the host hung up or fell silent when asked to forward a port")
	errForward       = problem.Define("tunnel.forward", "", "the host refused to forward port %d; it may be in use, or not allowed for this key")
	errNoAddress     = problem.Define("tunnel.noAddress", "", "the host printed no HTTPS address; if it is your own, give its address too")
)
