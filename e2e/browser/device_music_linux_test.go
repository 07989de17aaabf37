package browser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
)

// peakMegabytes returns the most memory that any page of the browser has held.
func (c *clinic) peakMegabytes() (peak float64) {
	c.t.Helper()
	all, err := chromedp.CallBrowser(c.browser.Context(), systeminfo.GetProcessInfo, cdp.Empty{})
	testkit.Check(c.t, err)
	for _, process := range all.ProcessInfo {
		if process.Type == "renderer" {
			peak = max(peak, testkit.Megabytes(c.t, &os.Process{Pid: int(process.ID)}, "VmHWM"))
		}
	}
	return peak
}

func TestDeviceReadsLongMusicInLittleMemory(t *testing.T) {
	for _, file := range []struct {
		name, options string
		minutes       int
	}{
		{"album.mp3", "-ac 2 -b:a 64k", 37},
		{"talk.mp3", "-ar 8000 -b:a 8k", 280},
		{"album.m4a", "-ac 2 -b:a 48k", 45},
		{"talk.opus", "-b:a 12k", 100},
	} {
		t.Run(file.name, func(t *testing.T) {
			folder := t.TempDir()
			short, long := filepath.Join(folder, "short-"+file.name), filepath.Join(folder, file.name)
			testkit.FFmpeg(t, short, file.options, "-f", "lavfi", "-i", "sine=d=20")
			testkit.FFmpeg(t, long, "-c copy", "-stream_loop", fmt.Sprint(3*file.minutes-1), "-i", short)
			c := newClinic(t)
			h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true})
			h.awaitStatus("welcome")
			before := c.peakMegabytes()
			h.Do(chromedp.SetUploadFiles("#music-file", []string{long}))
			h.WaitFor(`document.querySelector("#music-hint").textContent.includes("is ready")`)
			after := c.peakMegabytes()
			t.Logf("%d minutes took the page's peak from %.0f to %.0f MB", file.minutes, before, after)
			if after-before > 300 {
				t.Error("want a rise of 300 MB at most")
			}
		})
	}
}
