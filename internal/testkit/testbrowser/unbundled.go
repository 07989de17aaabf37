package testbrowser

import (
	"io/fs"
	"mime"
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
			name := path.Base(path.Dir(r.Request.URL)) + "/main.js"
			if path.Base(r.Request.URL) == "join" {
				name = "device/index.html"
			}
			// The answer to a reload names no type.
			r.ResponseHeaders = append(r.ResponseHeaders, &fetch.HeaderEntry{Name: "Content-Type", Value: mime.TypeByExtension(path.Ext(name))})
			source, _ := fs.ReadFile(web.Files, name) // without it the page stays empty
			_, _ = chromedp.Call(p.ctx, fetch.FulfillRequest, fetch.FulfillRequestParams{
				RequestID: r.RequestID, ResponseCode: 200, Body: source, ResponseHeaders: r.ResponseHeaders,
			})
		}
	}()
	var bundles []*fetch.RequestPattern
	for _, pattern := range []string{"*/console/main.js", "*/join", "*/device/main.js"} {
		bundles = append(bundles, &fetch.RequestPattern{URLPattern: pattern, RequestStage: fetch.RequestStageResponse})
	}
	_, err := chromedp.Call(p.ctx, fetch.Enable, fetch.EnableParams{Patterns: bundles})
	p.must("take the place of the bundle", err)
}
