package remote_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/lab/relay"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testhost"
	"antiphase/internal/testkit/testroom"
)

// serveFarAway returns a server whose public address leads through the internet
// link model and then nginx, and a way for the test to look at it directly.
func serveFarAway(t *testing.T) (console string, room *testroom.Room) {
	t.Helper()
	port := freePort()
	internet, err := relay.NewTCP(loopback(port), linkmodel.Internet(), 1)
	testkit.Check(t, err)
	t.Cleanup(internet.Close)
	server, upstream := serveBehind(t, "https://"+strings.Replace(internet.Addr(), "127.0.0.1", domain, 1))
	block, _ := documented(t)
	startNginx(t, block, port, testhost.NewCertificate(t), upstream)
	server.Base = "http://" + loopback(upstream)
	return server.Console, server.Room()
}

func TestABrowserSessionOverTheInternetAndTLSGoesFromJoiningToThePrintedReport(t *testing.T) {
	t.Parallel()
	browser := testbrowser.Start(t)
	address, room := serveFarAway(t)
	console := browser.Open(address, testbrowser.Options{})
	console.Click(".add-device")
	console.WaitFor(`document.querySelector("[name=link]")?.value`)
	var link string
	console.Eval(`document.querySelector("[name=link]").value`, &link)
	left, right := join(browser, console, room, link), join(browser, console, room, link)
	console.Click("dialog .sheet-head button")

	room.Call("PATCH /vault", `{"keeping":"plain"}`)
	console.Click(`.sud [value="8"]`)
	save(console)
	began := time.Now()
	console.Click("#toggle.primary[aria-disabled=false]")
	turns := func() []judge.Turn {
		return judge.Merge(
			judge.InZone("left", left.Pulses(testbrowser.Vibration), began),
			judge.InZone("right", right.Pulses(testbrowser.Vibration), began))
	}
	testkit.Eventually(t, "11 passes, so that onsets are reported", func() bool { return len(turns()) >= 22 })
	right.Click("#stop")
	if ended := room.AwaitEnd(); ended != "client_stop" {
		t.Errorf("the set ended as %q", ended)
	}
	misses := judge.PhaseErrors(turns(), 500*time.Millisecond)
	if overlaps := judge.Overlaps(turns()); len(overlaps) > 0 || len(misses) < 10 {
		t.Errorf("the phones did not take turns: %v\noverlaps: %v", turns(), overlaps)
	}
	t.Logf("median phase error %v in %d turns", judge.Quantile(misses, 0.5), len(misses))

	console.Click(`.sud [value="3"]`)
	console.Click(`.voc [value="6"]`)
	console.Fill("#note", "<b>lighter</b> now")
	save(console)
	console.Click(".open-session")
	console.Click("#session .end-session")
	console.Click(".open-records")
	console.Click("#records .report")
	checkReport(t, browser.Open(reportTab(t, console), testbrowser.Options{}))
}

// join opens the link on a phone, and admits it in the console.
func join(browser *testbrowser.Browser, console *testbrowser.Page, room *testroom.Room, link string) *testbrowser.Page {
	phone := browser.Open(link, testbrowser.Options{Phone: true})
	phone.WaitFor(`isSecureContext && "wakeLock" in navigator`)
	phone.Click("#ready")
	waiting := func(d testroom.Device) bool { return !d.Admitted }
	state := room.Await("the phone to wait", func(s testroom.State) bool { return slices.ContainsFunc(s.Devices, waiting) })
	id := state.Devices[slices.IndexFunc(state.Devices, waiting)].ID
	console.Click(`dialog [data-device="` + id + `"] .admit`)
	room.AwaitStatus(id, "ready")
	return phone
}

func save(console *testbrowser.Page) {
	console.Click(".save-notes")
	console.WaitFor(`document.querySelector("#notes [data-kind=saved]")`)
}

// reportTab returns the address of the tab that the console has opened.
func reportTab(t *testing.T, console *testbrowser.Page) (address string) {
	t.Helper()
	testkit.Eventually(t, "the report's tab", func() bool {
		tabs, _ := chromedp.Targets(console.Context())
		if i := slices.IndexFunc(tabs, func(tab *target.Info) bool { return strings.HasPrefix(tab.Title, "Session report") }); i >= 0 {
			address = tabs[i].URL
		}
		return address != ""
	})
	return address
}

func checkReport(t *testing.T, report *testbrowser.Page) {
	t.Helper()
	report.Click("summary")
	for _, text := range []string{"8 → 3", "<b>lighter</b> now", "The client pressed Stop", "self-reported", "Mean absolute error", "Onset error"} {
		report.WaitText(text)
	}
	for _, scheme := range []string{"dark", "light"} {
		report.Scheme(scheme)
		report.CheckAccessibility("the report, " + scheme)
		report.Screenshot("report-" + scheme)
	}
	report.Click("summary") // what is filed has no appendix
	printed, err := chromedp.Call(report.Context(), page.PrintToPDF, page.PrintToPDFParams{})
	testkit.Check(t, err)
	if pages := bytes.Count(printed.Data, []byte("/Type /Page\n")); pages < 1 || pages > 2 {
		t.Errorf("one set printed as %d pages", pages)
	}
	if folder := os.Getenv("ANTIPHASE_SCREENSHOTS"); folder != "" {
		testkit.Check(t, os.WriteFile(filepath.Join(folder, "report.pdf"), printed.Data, 0o644))
	}
}
