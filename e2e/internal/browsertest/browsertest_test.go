package browsertest_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"antiphase/e2e/internal/browsertest"
	"antiphase/internal/testwait"
)

func TestTheRecorderPutsCallsOnTheMachinesClock(t *testing.T) {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><button onclick="navigator.vibrate(60000)">Buzz</button>`)
	}))
	defer site.Close()
	page := browsertest.Start(t).Open(strings.Replace(site.URL, "127.0.0.1", browsertest.LANHost, 1), browsertest.Options{Phone: true})
	page.WaitFor("!isSecureContext")
	page.Sleep(200 * time.Millisecond) // the page's clock falls behind; the recorder's must not

	before := time.Now().Add(-time.Millisecond)
	page.Click("button")
	page.Eval("navigator.vibrate(0)", nil)
	after := time.Now().Add(time.Millisecond)
	testwait.Eventually(t, "one pulse between the click and the cancelling call", func() bool {
		pulses := page.Pulses(browsertest.Vibration)
		return len(pulses) == 1 && pulses[0].On.After(before) && pulses[0].Off.Before(after)
	})
	page.Hide()
	page.Show()
}
