package udp

import "antiphase/internal/host/problem"

// What a console may have to show, in its own language.
var (
	errSearch      = problem.Define("udp.search", "", "cannot look for devices on the network (%w): connect to one, or give addresses with --listen and --peer")
	errNoNetwork   = problem.Define("udp.noNetwork", "", "no IPv4 network is up")
	errOtherKey    = problem.Define("udp.otherKey", "", "the only devices found on the network have another key: switch the partner on or, if it is on, give both the same key file or pair them again")
	errNoPartner   = problem.Define("udp.noPartner", "", "no partner found on the network: switch it on; guest Wi-Fi and firewalls can block mDNS, and then --listen and --peer are needed")
	errUnknownHost = problem.Define("udp.unknownHost", "", "cannot find the host %q: check its spelling and the network, or give its IP address")
	errFamily      = problem.Define("udp.family", "", "%s cannot be reached from %s: use IPv4 for both addresses, or IPv6 for both")
	errRead        = problem.Define("udp.read", "", "reading the UDP socket: %w")
)
