package testbrowser

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"

	"antiphase/internal/testkit"
)

// Options describe the device that a page is opened on. The zero value is a laptop.
type Options struct {
	Phone       bool     // a small touch screen
	Controllers []string // the ids of pretended game controllers
	Script      string   // runs before the page's own scripts, to take a feature away
	Unbundled   bool     // for a test that changes one of its modules
}

// Page is one window. Its methods fail the test when they cannot do their job.
type Page struct {
	t     testkit.T
	ctx   context.Context
	close func()

	stay    atomic.Bool
	prompts atomic.Int32

	mu       sync.Mutex
	problems []string
	recorded recording
}

// Open loads a page in a window and a profile of its own, as on a separate device.
// An uncaught exception or a breach of the content security policy fails the test.
func (b *Browser) Open(url string, o Options) *Page {
	b.t.Helper()
	return open(b.ctx, b.t, url, o, chromedp.WithNewBrowserContext())
}

// NewTab loads a page in another window of the same profile, which lasts until p is closed.
func (p *Page) NewTab(url string, o Options) *Page {
	p.t.Helper()
	return open(p.ctx, p.t, url, o)
}

// Opened returns the window that p's script has opened.
func (p *Page) Opened() *Page {
	p.t.Helper()
	var found target.ID
	p.await("a window to open", func() bool {
		all, err := chromedp.Targets(p.ctx)
		p.must("list the windows", err)
		for _, each := range all {
			if each.OpenerID == chromedp.FromContext(p.ctx).Target.TargetID {
				found = each.TargetID
			}
		}
		return found != ""
	})
	ctx, cancel := chromedp.NewContext(p.ctx, chromedp.WithTargetID(found))
	opened := &Page{t: p.t, ctx: ctx, close: cancel}
	p.t.Cleanup(opened.finish)
	opened.must("attach to the window", chromedp.Do(ctx))
	opened.watchProblems()
	return opened
}

func open(parent context.Context, t testkit.T, url string, o Options, profile ...chromedp.ContextOption) *Page {
	t.Helper()
	ctx, cancel := chromedp.NewContext(parent, profile...)
	p := &Page{t: t, ctx: ctx, close: cancel}
	t.Cleanup(p.finish)
	p.must("open a window", chromedp.Do(ctx))
	p.watchProblems()
	p.answerPrompts()
	p.record(o)
	if o.Unbundled {
		p.unbundle()
	}
	if o.Phone {
		p.ResizePhone(390, 844)
	} else {
		p.Resize(1280, 800)
	}
	p.Navigate(url)
	return p
}

func (p *Page) watchProblems() {
	messages := chromedp.Console(p.ctx)
	go func() {
		for m, err := range messages {
			if err != nil {
				return
			}
			if m.IsException() || m.Source == "security" && m.Type == "error" {
				p.mu.Lock()
				p.problems = append(p.problems, fmt.Sprintf("%s (%s:%d)", m.Text, m.URL, m.Line+1))
				p.mu.Unlock()
			}
		}
	}()
}

// Problems returns the uncaught exceptions and policy breaches so far.
func (p *Page) Problems() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.problems)
}

func (p *Page) finish() {
	p.Close()
	for _, problem := range p.Problems() {
		p.t.Errorf("in the page: %s", problem)
	}
}

// Close closes the window. What it recorded stays readable.
func (p *Page) Close() { p.close() }

// Context is for the chromedp calls that Page has no method for.
func (p *Page) Context() context.Context { return p.ctx }

func (p *Page) must(what string, err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatalf("%s: %v; problems in the page: %q", what, err, p.Problems())
	}
}

func run[R any](p *Page, action chromedp.Action[R]) (R, error) {
	ctx, cancel := context.WithTimeout(p.ctx, testkit.Patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

// Do runs chromedp actions.
func (p *Page) Do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	_, err := run(p, chromedp.Steps(steps...))
	p.must("drive the page", err)
}

// Navigate loads another address in the same window.
func (p *Page) Navigate(url string) { p.t.Helper(); p.Do(chromedp.Navigate(url)) }

// Reload loads the page again. The recording goes on.
func (p *Page) Reload() { p.t.Helper(); p.load(chromedp.Reload()) }

// Resize sets the size of the viewport in CSS pixels.
func (p *Page) Resize(width, height int64) {
	p.t.Helper()
	p.Do(chromedp.EmulateViewport(width, height))
}

// ResizePhone is Resize for a touch screen.
func (p *Page) ResizePhone(width, height int64) {
	p.t.Helper()
	p.Do(chromedp.EmulateViewport(width, height, chromedp.EmulateMobile, chromedp.EmulateTouch))
}

// Press types keys, which package chromedp/kb names.
func (p *Page) Press(keys string) { p.t.Helper(); p.Do(chromedp.KeyEvent(keys)) }

// Fill gives a field, slider or menu a value, with the events that a user's change has.
func (p *Page) Fill(selector, value string) {
	p.t.Helper()
	p.WaitFor("document.querySelector(" + quote(selector) + ")")
	p.Eval(fmt.Sprintf(`{
		const e = document.querySelector(%s);
		e.value = %s;
		for (const type of ["input", "change"]) e.dispatchEvent(new Event(type, {bubbles: true}));
	}`, quote(selector), quote(value)), nil)
}

// Eval runs JavaScript, awaits it, and decodes its value into result unless that is nil.
func (p *Page) Eval(script string, result any) {
	p.t.Helper()
	p.must(fmt.Sprintf("evaluate %.200s", script), p.eval(script, result))
}

func (p *Page) eval(script string, result any) error {
	raw, err := run(p, chromedp.Evaluate[[]byte](script, chromedp.EvalAwaitPromise))
	if err != nil || result == nil {
		return err
	}
	return json.Unmarshal(raw, result)
}

// WaitFor waits until a JavaScript expression is truthy.
func (p *Page) WaitFor(expression string) {
	p.t.Helper()
	p.await(expression, func() bool {
		var ok bool
		return p.eval("Boolean("+expression+")", &ok) == nil && ok
	})
}

// WaitText waits until the page shows the text.
func (p *Page) WaitText(text string) {
	p.t.Helper()
	p.WaitFor("document.body.innerText.includes(" + quote(text) + ")")
}

// Text returns what the first matching element shows.
func (p *Page) Text(selector string) (text string) {
	p.t.Helper()
	p.Eval("document.querySelector("+quote(selector)+").innerText", &text)
	return text
}

func (p *Page) await(what string, ok func() bool) {
	p.t.Helper()
	// Each look costs the browser a layout, so a long wait looks less often.
	began := time.Now()
	if !testkit.Until(func() bool { time.Sleep(min(time.Since(began)/8, 80*time.Millisecond)); return ok() }) {
		p.t.Fatalf("waited %v for %s\nproblems: %q\nthe page shows:\n%s", testkit.Patience, what, p.Problems(), p.Text("body"))
	}
}

// Hide minimises the window, so that the browser treats the page as hidden.
func (p *Page) Hide() { p.t.Helper(); p.setWindow("minimized"); p.WaitFor("document.hidden") }

// Show undoes Hide.
func (p *Page) Show() { p.t.Helper(); p.setWindow("normal"); p.WaitFor("!document.hidden") }

func (p *Page) setWindow(state browser.WindowState) {
	p.t.Helper()
	window, err := chromedp.Call(p.ctx, browser.GetWindowForTarget, browser.GetWindowForTargetParams{})
	p.must("find the window", err)
	_, err = chromedp.Call(p.ctx, browser.SetWindowBounds,
		browser.SetWindowBoundsParams{WindowID: window.WindowID, Bounds: &browser.Bounds{WindowState: state}})
	p.must("change the window", err)
}

func (p *Page) inject(script string) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
	p.must("add a script", err)
}

// bind gives the page a global function that hands a string to receive.
func (p *Page) bind(name string, receive func(string)) {
	p.t.Helper()
	calls := chromedp.Events(p.ctx, runtime.BindingCalled)
	_, err := chromedp.Call(p.ctx, runtime.AddBinding, runtime.AddBindingParams{Name: name})
	p.must("add a binding", err)
	go func() {
		for call, err := range calls {
			if err != nil {
				return
			}
			if call.Name == name {
				receive(call.Payload)
			}
		}
	}()
}

// quote returns v as a JavaScript literal.
func quote(v any) string {
	literal, _ := json.Marshal(v) // only plain data comes here
	return string(literal)
}
