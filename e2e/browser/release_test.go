package browser_test

import (
	"strings"
	"testing"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// pagesOf returns an address that has a release's pages, as a tab has that was left open, and today's API.
func (c *clinic) pagesOf(release string) (address string) {
	return c.front(proxyTo(testroom.Serve(c.t, release)), proxyTo(c.server))
}

func (c *clinic) wantThreePasses(h *handset) {
	h.id = c.room.Admit("left", "right")
	c.unlessStalled(func() error {
		since := c.start(2, 50, 3)
		c.room.Do("PATCH", "/scene", testroom.Fields{"colour": "amber"})
		c.wantEnd("completed")
		return alternation(3, byChannel(h.Pulses(testbrowser.Audio), since, ears))
	})
}

func TestDevicePageOfTheFirstReleasePlaysInARoomWithAScene(t *testing.T) {
	c := newClinic(t)
	c.room.Do("PATCH", "/scene", testroom.Fields{"sound": "low", "visual": "bar", "path": "eight", "name_it": "letters"})
	h := &handset{Page: c.browser.Open(c.room.Link(c.pagesOf(testkit.FirstRelease(t))), testbrowser.Options{})}
	h.Click("#ready")
	h.Click("[value=ok]") // which only that release asks for
	c.wantThreePasses(h)
}

func TestBothPagesOfTheSecondReleasePlayAndStop(t *testing.T) {
	c := newClinic(t)
	old := c.pagesOf(testkit.SecondRelease(t))
	c.room.Do("PATCH", "/scene", testroom.Fields{"sound": "tone", "visual": "off", "react": "tone"})
	h := &handset{Page: c.browser.Open(c.room.Link(old), testbrowser.Options{})}
	h.Click("#ready")
	c.wantThreePasses(h)

	c.room.Do("PATCH", "/settings", testroom.Fields{"passes": 500})
	console := c.browser.Open(strings.Replace(c.server.Console, c.server.Base, "http://"+old, 1), testbrowser.Options{})
	console.WaitFor(`document.querySelector('#toggle.primary[aria-disabled=false]')`)
	c.room.Await("the pause after a set", func(s testroom.State) bool { return s.RestMS == 0 })
	console.Click("#toggle")
	console.WaitText("Pass 2 of 500")
	console.Click("#toggle")
	c.wantEnd("stopped")
}
