package api

import (
	"cmp"
	"net"
	"net/netip"
	"slices"
	"strings"
)

// address is one way to reach this computer.
type address struct {
	Address netip.Addr `json:"address"`
	Network string     `json:"network"`
	tunnel  bool
}

// ownAddresses lists the addresses that a link can carry. It sends nothing.
func ownAddresses() []address {
	var found []address
	interfaces, _ := net.Interfaces() // with none, the link is for this computer only, and says so
	for _, network := range interfaces {
		prefixes, _ := network.Addrs()
		for _, p := range prefixes {
			prefix, err := netip.ParsePrefix(p.String())
			if err == nil && network.Flags&net.FlagRunning != 0 && prefix.Addr().IsGlobalUnicast() {
				found = append(found, address{prefix.Addr(), network.Name, network.Flags&net.FlagPointToPoint != 0})
			}
		}
	}
	return found
}

// likeliestFirst puts first the address by which the console came, if from
// another device; then real networks before virtual ones, IPv4 before IPv6,
// private before public, and Wi-Fi before cable.
func likeliestFirst(addresses []address, reachedAt netip.Addr) []address {
	if len(addresses) == 0 {
		return []address{{Address: netip.AddrFrom4([4]byte{127, 0, 0, 1})}}
	}
	doubt := func(a address) (sum int) {
		for _, against := range []bool{
			a.Address != reachedAt,
			a.tunnel || a.named("docker", "br-", "bridge", "veth", "virbr", "vmnet", "vmware", "vbox", "virtualbox", "lxc", "lxd", "cni", "podman", "tun", "tap", "utun", "wg", "tailscale", "zt"),
			a.Address.Is6(),
			!a.Address.IsPrivate(),
			!a.named("wl", "wi-fi", "wifi", "en0"),
		} {
			sum *= 2
			if against {
				sum++
			}
		}
		return sum
	}
	slices.SortStableFunc(addresses, func(a, b address) int { return cmp.Compare(doubt(a), doubt(b)) })
	return addresses
}

func (a address) named(prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(strings.ToLower(a.Network), p) })
}
