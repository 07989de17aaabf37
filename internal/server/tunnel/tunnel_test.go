package tunnel

import (
	"fmt"
	"log/slog"
	"os"
	"strings"
	"testing"
	"unicode"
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
			got = fmt.Sprint(user, " ", address, " ", h.forwarded())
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
		if cause != "" && tunnel.connect(t.Context(), Host{Address: "127.0.0.1:1"}).cause != cause {
			t.Errorf("%s: it dialled without its pins", content)
		}
		if cause == "" && tunnel.Status().Chosen != (Host{"tunnel@clinic.example", 7481, "https://emdr.clinic.example"}) {
			t.Errorf("read as %+v", tunnel.Status())
		}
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
