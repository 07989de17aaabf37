package api

import (
	"net/netip"
	"strings"
	"testing"
)

func TestTheLikeliestNetworkComesFirst(t *testing.T) {
	for _, test := range []struct{ name, have, reachedAt, want string }{
		{"Wi-Fi before Docker and a cable", "docker0=172.17.0.1 eth0=10.0.0.5 wlan0=192.168.1.20", "", "192.168.1.20"},
		{"a cable before a VPN", "tailscale0=100.64.0.9 utun3=10.8.0.2 enp3s0=192.168.1.7", "", "192.168.1.7"},
		{"Windows with WSL", "vEthernet_(WSL)=172.20.0.1 Ethernet=192.168.0.4", "", "192.168.0.4"},
		{"IPv4 before IPv6", "wlan0=fd00::2 eth0=192.0.2.4", "", "192.0.2.4"},
		{"private before public", "eth0=192.0.2.4 eth1=10.0.0.5", "", "10.0.0.5"},
		{"the one by which a tablet's console came", "wlan0=192.168.1.20 wg0=10.8.0.2", "10.8.0.2", "10.8.0.2"},
		{"no network", "", "", "127.0.0.1"},
	} {
		var have []address
		for pair := range strings.FieldsSeq(test.have) {
			network, ip, _ := strings.Cut(pair, "=")
			have = append(have, address{Address: netip.MustParseAddr(ip), Network: network})
		}
		reachedAt, _ := netip.ParseAddr(test.reachedAt)
		if got := likeliestFirst(have, reachedAt)[0].Address.String(); got != test.want {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}
