package tunnel

import (
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestAnotherNameThanClientsWereSentIsAskedForAgainAndThenCalledAClash(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		tunnel := New(Config{Folder: t.TempDir(), Log: slog.New(slog.DiscardHandler)})
		tunnel.kept.Last = "https://ours.sish.invalid"
		h := &attempt{request: request{name: "ours", named: true}}
		for _, want := range []Cause{NameTaken, NameTaken, Clash} {
			said := newPrinted()
			said.read(strings.NewReader("The subdomain is unavailable. Assigning a random subdomain.\nHTTPS: https://x7k.sish.invalid\n"))
			if why := tunnel.watch(t.Context(), h, said); why == nil || why.cause != want || tunnel.Status().URL != "" {
				t.Fatalf("got %v, want %s", why, want)
			}
			time.Sleep(nameHeldFor / 2)
		}
	})
}
