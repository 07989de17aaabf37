package testbrowser

import (
	"io/fs"
	"path"

	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/chromedp"

	"antiphase/web"
)

// unbundle has each load run the page's modules one by one, so that what a test imports is what the page uses.
func (p *Page) unbundle() {
	p.t.Helper()
	requests := chromedp.Events(p.ctx, fetch.RequestPaused)
	go func() {
		for r, err := range requests {
			if err != nil {
				return
			}
			source, _ := fs.ReadFile(web.Files, path.Base(path.Dir(r.Request.URL))+"/main.js") // without it the page stays empty
			_, _ = chromedp.Call(p.ctx, fetch.FulfillRequest, fetch.FulfillRequestParams{
				RequestID: r.RequestID, ResponseCode: 200, Body: source,
				ResponseHeaders: []*fetch.HeaderEntry{{Name: "Content-Type", Value: "text/javascript"}},
			})
		}
	}()
	_, err := chromedp.Call(p.ctx, fetch.Enable, fetch.EnableParams{Patterns: []*fetch.RequestPattern{{URLPattern: "*/console/main.js"}, {URLPattern: "*/device/main.js"}}})
	p.must("take the place of the bundle", err)
}
