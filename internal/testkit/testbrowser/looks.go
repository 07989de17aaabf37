package testbrowser

import (
	"os"
	"path/filepath"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"antiphase/internal/testkit"
)

// Scheme makes the page prefer "light" or "dark" colours.
func (p *Page) Scheme(name string) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: name}},
	})
	p.must("set the colour scheme", err)
}

// Screenshot saves the viewport as NAME.png in the folder that the variable
// ANTIPHASE_SCREENSHOTS names. Without that variable it does nothing.
func (p *Page) Screenshot(name string) {
	p.t.Helper()
	folder := os.Getenv("ANTIPHASE_SCREENSHOTS")
	if folder == "" {
		return
	}
	p.settle()
	png, err := run(p, chromedp.CaptureScreenshot())
	p.must("take a screenshot", err)
	p.must("make the screenshot folder", os.MkdirAll(folder, 0o755))
	p.must("save the screenshot", os.WriteFile(filepath.Join(folder, name+".png"), png, 0o644))
}

// settle ends transitions, halfway through which colours are not the designed ones.
func (p *Page) settle() {
	p.t.Helper()
	p.Eval(`for (const a of document.getAnimations()) if (a instanceof CSSTransition) a.finish()`, nil)
}

// CheckAccessibility fails the test for each breach of WCAG 2.2 AA that axe-core
// finds in the page as it is now.
func (p *Page) CheckAccessibility(screen string) {
	p.t.Helper()
	p.runAxe(screen, `["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]`)
}

// CheckColours is the part of CheckAccessibility that a colour scheme can change.
func (p *Page) CheckColours(screen string) {
	p.t.Helper()
	p.runAxe(screen, `["color-contrast", "link-in-text-block"]`)
}

func (p *Page) runAxe(screen, rules string) {
	p.t.Helper()
	var loaded bool
	if p.Eval(`"axe" in window`, &loaded); !loaded {
		p.Eval(axeSource(p.t)+";0", nil)
	}
	p.settle()
	// A button that comes to life meanwhile must not be caught between two colours.
	p.Eval(`document.adoptedStyleSheets = [new CSSStyleSheet()]; document.adoptedStyleSheets[0].replaceSync("* {transition: none !important}")`, nil)
	defer p.Eval(`document.adoptedStyleSheets = []; 0`, nil)
	var breaches []string
	p.Eval(`axe.run({runOnly: `+rules+`, resultTypes: ["violations"], preload: false}).then((r) =>
		r.violations.flatMap((v) => v.nodes.map((n) => v.id + " at " + n.target + ": " + n.failureSummary)))`, &breaches)
	for _, breach := range breaches {
		p.t.Errorf("%s: %s", screen, breach)
	}
}

func axeSource(t testkit.T) string {
	t.Helper()
	for folder, _ := os.Getwd(); folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if source, err := os.ReadFile(filepath.Join(folder, "node_modules", "axe-core", "axe.min.js")); err == nil {
			return string(source)
		}
	}
	testkit.Missing(t, "axe-core was not found: run `npm ci` at the top of the repository")
	return ""
}
