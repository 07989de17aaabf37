package browser_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
)

func TestHelpOpensBehindABasePathAndIsReadableOnAPhone(t *testing.T) {
	t.Parallel()
	d := newDesk(t).whole()
	proxy := httptest.NewServer(http.StripPrefix("/clinic", httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: d.server.Addr})))
	t.Cleanup(proxy.Close)
	d.open(proxy.URL+"/clinic/#token="+d.server.Token, testbrowser.Options{})
	d.want("the console has loaded nothing of it", `!performance.getEntriesByType("resource").some((e) => e.name.includes("help"))`)

	t.Log("it waits during a set, as its tab would hide Stop")
	d.long().start()
	d.WaitFor(`document.querySelector(".open-help").disabled`)
	d.Press(kb.Escape)
	d.WaitFor(`!document.querySelector(".open-help").disabled`)

	t.Log("a narrow console has it under Options")
	d.Resize(360, 740)
	d.Click(".open-options")
	d.Click("#options [value=dark]")
	d.Click("#options .open-help")
	help := d.Opened()
	help.WaitFor(`document.documentElement.dataset.theme === "dark"`)
	help.Resize(360, 740)
	help.CheckAccessibility("Help in the dark")
	help.Eval(`localStorage.clear()`, nil)
	var addresses []string
	help.Eval(`[...new Set([location.href, ...[...document.links].map((a) => a.href.split("#")[0])])]`, &addresses)
	if len(addresses) < 5 {
		t.Fatalf("Help has only %q", addresses)
	}
	for _, address := range addresses {
		help.Navigate(address)
		wantOn(t, help, address+" has its styles and pictures", `getComputedStyle(document.body).maxWidth !== "none" && [...document.images].every((e) => e.naturalWidth)`)
		wantOn(t, help, address+" fits", `document.documentElement.scrollWidth <= innerWidth`)
		help.CheckAccessibility(address)
	}
	if policy := d.server.Fetch("GET", "/help/index.html", "").Header.Get("Content-Security-Policy"); policy == "" {
		t.Error("Help has no content policy")
	}
}
