// Package testbrowser drives the real pages in headless Chromium, against the
// real program, and records what they tell their outputs to do.
package testbrowser

import (
	"context"
	"os"
	"os/exec"
	"strings"

	"github.com/chromedp/chromedp"

	"antiphase/internal/testkit"
)

// LANHost is a name for loopback that the browser does not count as secure, so
// that a page opened under it lacks what a phone lacks over plain HTTP.
const LANHost = "therapy.test"

// OwnHost is like LANHost, but is this machine's own name, to which a server answers without being told to.
func OwnHost() string {
	name, _ := os.Hostname() // without one, the server's refusal says enough
	short, _, _ := strings.Cut(name, ".")
	return short + ".local"
}

// Browser is one Chromium process.
type Browser struct {
	t   testkit.T
	ctx context.Context
}

// Start runs Chromium until the test ends. It is found through the variable
// ANTIPHASE_CHROMIUM, or else on PATH. The options override the usual ones.
func Start(t testkit.T, options ...chromedp.ExecAllocatorOption) *Browser {
	t.Helper()
	return start(t, findChromium(t), options...)
}

// StartLight is Start with Chromium's headless shell, if that is on PATH. It is the same engine for about
// a quarter less processor time, and has no floating windows or Bluetooth.
func StartLight(t testkit.T) *Browser {
	t.Helper()
	if path, err := exec.LookPath("chromium-headless-shell"); err == nil && os.Getenv("ANTIPHASE_CHROMIUM") == "" {
		return start(t, path)
	}
	return Start(t)
}

func start(t testkit.T, path string, options ...chromedp.ExecAllocatorOption) *Browser {
	t.Helper()
	usual := append(flags(path), chromedp.Env(Fonts(t)))
	allocator, release := chromedp.NewExecAllocator(context.Background(), append(usual, options...)...)
	ctx, cancel := chromedp.NewContext(allocator)
	t.Cleanup(func() { cancel(); release() })
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf("start Chromium: %v", err)
	}
	return &Browser{t: t, ctx: ctx}
}

// Context is that of the browser's first tab, in which nothing is recorded or pretended.
func (b *Browser) Context() context.Context { return b.ctx }

// flags leaves timer throttling and the autoplay policy as users have them,
// which chromedp's own defaults do not.
func flags(path string) []chromedp.ExecAllocatorOption {
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path), chromedp.Headless, chromedp.DisableGPU,
		chromedp.NoFirstRun, chromedp.NoDefaultBrowserCheck,
		chromedp.IgnoreCertErrors, // test certificates are self-signed
		chromedp.WSURLReadTimeout(testkit.Patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // as root, Chromium will not start with its sandbox
		chromedp.Flag("host-resolver-rules", "MAP "+LANHost+" 127.0.0.1, MAP *.local 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"),
		chromedp.Flag("password-store", "basic"),
		chromedp.Flag("force-color-profile", "srgb"),
		// Each window would otherwise start renderers for an address bar that nobody sees, and a spare one.
		// An unbundled page comes from no address, so it would have to ask before it reaches loopback.
		chromedp.Flag("disable-features", "Translate,WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,LocalNetworkAccessChecks"),
	}
	for _, name := range []string{
		"disable-quic", "disable-background-networking", "disable-component-update", "disable-sync",
		"disable-extensions", "disable-default-apps", "disable-dev-shm-usage", "disable-breakpad", "no-proxy-server",
	} {
		options = append(options, chromedp.Flag(name, true))
	}
	return options
}

func findChromium(t testkit.T) string {
	t.Helper()
	if path := os.Getenv("ANTIPHASE_CHROMIUM"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome", "google-chrome-stable"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	testkit.Missing(t, "Chromium was not found: install it (Debian: apt-get install chromium), or put its path in ANTIPHASE_CHROMIUM")
	return ""
}
