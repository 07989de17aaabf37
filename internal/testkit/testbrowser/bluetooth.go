package testbrowser

import (
	"context"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/deviceaccess"
	"github.com/chromedp/chromedp"

	"antiphase/internal/testkit"
)

// WithBluetooth turns on Web Bluetooth, which Linux has behind a flag. The variable names the bus that has BlueZ.
func WithBluetooth(env string) []chromedp.ExecAllocatorOption {
	return []chromedp.ExecAllocatorOption{chromedp.Flag("enable-features", "WebBluetooth"), chromedp.Env(env)}
}

// ChooseDevice clicks an element, and picks a name from the browser's list of devices. With "" it closes the list.
func (p *Page) ChooseDevice(selector, name string) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, testkit.Patience)
	defer cancel()
	prompts := chromedp.Events(ctx, deviceaccess.DeviceRequestPrompted)
	_, err := chromedp.Call(ctx, deviceaccess.Enable, cdp.Empty{})
	p.must("watch for the list of devices", err)
	p.Click(selector)
	for prompt, err := range prompts {
		p.must("find "+name+" in the list of devices", err)
		if name == "" {
			_, err = chromedp.Call(ctx, deviceaccess.CancelPrompt, deviceaccess.CancelPromptParams{ID: prompt.ID})
			p.must("close the list of devices", err)
			return
		}
		for _, device := range prompt.Devices {
			if device.Name == name {
				_, err = chromedp.Call(ctx, deviceaccess.SelectPrompt, deviceaccess.SelectPromptParams{ID: prompt.ID, DeviceID: device.ID})
				p.must("choose "+name, err)
				return
			}
		}
	}
	p.t.Fatalf("the browser listed no %s", name)
}
