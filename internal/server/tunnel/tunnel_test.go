package tunnel

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/crypto/ssh"
)

func TestHostsAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		" SRV.us ": "nomatch srv.us:22 1", "localhost.run": "nokey localhost.run:22 80", "ssh://me@[::1]:2222": "me [::1]:2222 80",
		"praxis-müller.example": "antiphase xn--praxis-mller-klb.example:22 80",
		"":                      "", "https://srv.us": "", "a b": "", "host:0": "", "@host": "", "-oProxyCommand=x": "",
	} {
		var got string
		if h, err := (Host{Address: typed}).Tidy(); err == nil {
			user, address, _ := h.target()
			got = fmt.Sprint(user, " ", address, " ", h.requestTo("SSH-2.0-OpenSSH_9.2", nil).port)
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}

func TestAddressesAreWrittenAsABrowserWould(t *testing.T) {
	for typed, want := range map[string]string{
		"https://Praxis-Müller.example:443/": "https://xn--praxis-mller-klb.example", "http://[::1]:80/a/": "http://[::1]/a",
		"https://straße.example:8443": "https://xn--strae-oqa.example:8443", "https://my_host": "https://my_host",
	} {
		if u, err := ParseURL(typed); err != nil || u.String() != want {
			t.Errorf("%s: got %v, %v", typed, u, err)
		}
	}
}

func TestAHostIsAskedInItsOwnWayWithOrWithoutAnAddress(t *testing.T) {
	key, _ := ssh.NewPublicKey(make(ed25519.PublicKey, ed25519.PublicKeySize))
	given, private := Host{Address: "h.example", URL: "https://emdr.h.example"}, Host{Address: "h.example", URL: "https://emdr.h.example:8443", Private: true}
	for _, test := range []struct {
		version string
		host    Host
		want    string
	}{
		{"SSH-2.0-OpenSSH_9.2p1 Debian-2", given, "localhost 7481 false "},
		{"SSH-2.0-OpenSSH_9.2p1 Debian-2", private, "localhost 7481 false "},
		{"SSH-2.0-h.example-1.0", given, "localhost 1 true "},
		{"SSH-2.0-sish", Host{Address: "h.example"}, "sjtbzpoywynehxs3 80 true "},
		{"SSH-2.0-sish", given, "emdr 80 true "},
		{"SSH-2.0-sish", Host{Address: "h.example", URL: given.URL, Port: 7481}, "localhost 7481 true "},
		{"SSH-2.0-sish", private, "emdr 8443 true sni-proxy=true"},
	} {
		if r := test.host.requestTo(test.version, key); fmt.Sprintf("%s %d %t %s", r.name, r.port, r.session, r.command) != test.want {
			t.Errorf("%s, %+v: got %+v, want %s", test.version, test.host, r, test.want)
		}
	}
	for _, address := range []string{"", "http://h.example", "https://h.example/emdr", "https://192.0.2.1", "https://host"} {
		if _, err := (Host{Address: "h.example", URL: address, Private: true}).Tidy(); !errors.Is(err, errPrivateURL) {
			t.Errorf("a private tunnel to %q: %v", address, err)
		}
	}
}

func TestTheFrozenFileIsReadAndWrittenAlikeAndADamagedOneIsLeftAlone(t *testing.T) {
	frozen, _ := os.ReadFile("testdata/tunnel-v1.json")
	for content, cause := range map[string]Cause{string(frozen): "", `{"format":"antiphase-tunnel","version":2}`: BadSettings, "{": BadSettings} {
		cfg := Config{Folder: t.TempDir(), Log: slog.New(slog.DiscardHandler)}
		if err := os.WriteFile(cfg.Folder+"/tunnel.json", []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		tunnel := New(cfg)
		tunnel.change(func(*kept) {})
		if written, _ := os.ReadFile(tunnel.path()); string(written) != content {
			t.Errorf("%s became %s", content, written)
		}
		if cause != "" && tunnel.connect(t.Context(), &attempt{Host: Host{Address: "127.0.0.1:1"}}).cause != cause {
			t.Errorf("%s: it dialled without its pins", content)
		}
		if cause == "" && tunnel.Status().Chosen != (Host{"tunnel@clinic.example", 7481, "https://emdr.clinic.example", false}) {
			t.Errorf("read as %+v", tunnel.Status())
		}
	}
}

func TestTheFrozenTunnelOfABackupIsTakenWholeUnlessOursIsInUse(t *testing.T) {
	carried, _ := os.ReadFile("testdata/carried-v1.json")
	frozen, _ := os.ReadFile("testdata/tunnel-v1-private.json")
	cfg := Config{Folder: t.TempDir(), Log: slog.New(slog.DiscardHandler)}
	if err := os.WriteFile(cfg.Folder+"/tunnel.key", []byte("ours"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, want := range []Imported{Left, Taken, Unchanged} {
		if got, err := New(cfg).Import(carried, want != Left, false); got != want || err != nil {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	}
	restarted := New(cfg)
	written, _ := os.ReadFile(restarted.path())
	if exported, _ := restarted.Export(); string(exported)+"\n" != string(carried) || string(written) != string(frozen) {
		t.Errorf("it exports %s\nand has stored %s", exported, written)
	}
}

func FuzzPrinted(f *testing.F) {
	f.Add("1: https://a.example/, https://b.example/\r\n")
	f.Add("\x1b[44mHTTPS\x1b[0m: https://a.example\nsee https://b.example/docs and https://c.example.\n\xff\x1b]0;x\a")
	f.Fuzz(func(t *testing.T, text string) {
		p := newPrinted()
		p.read(strings.NewReader(text))
		addresses, last := p.candidates()
		if len(addresses) > mostCandidates || len([]rune(last)) > longestQuote || strings.ContainsFunc(last, func(r rune) bool { return !unicode.IsPrint(r) }) {
			t.Fatalf("%q, %q", addresses, last)
		}
		for _, address := range addresses {
			if !strings.HasPrefix(address, "https://") || strings.ContainsAny(address, " \"<>#?") {
				t.Fatalf("%q", address)
			}
		}
	})
}

func FuzzHost(f *testing.F) {
	f.Add("me@srv.us:22", "https://müller.example/a")
	f.Fuzz(func(t *testing.T, address, url string) {
		if h, err := (Host{Address: address, URL: url}).Tidy(); err == nil {
			if _, _, err := h.target(); err != nil || strings.ContainsFunc(h.URL, unicode.IsControl) {
				t.Fatalf("%+v, %v", h, err)
			}
		}
	})
}
