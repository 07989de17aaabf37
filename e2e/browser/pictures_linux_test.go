package browser_test

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testboard"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

var takePictures = flag.Bool("pictures", false, "take the pictures of the therapist's pages again")

const topSheet = "dialog:last-of-type .sheet"

// picture saves what an element covers, or with no selector the whole window, for the manual.
func picture(t *testing.T, page *testbrowser.Page, name, selector string) {
	t.Helper()
	page.Eval(`document.activeElement.blur()`, nil)
	time.Sleep(700 * time.Millisecond) // for whatever fades or slides
	taken, err := chromedp.Run(page.Context(), chromedp.CaptureScreenshot())
	testkit.Check(t, err)
	whole, err := png.Decode(bytes.NewReader(taken))
	testkit.Check(t, err)
	area := whole.Bounds()
	if selector != "" {
		inset := map[bool]int{true: 6}[selector == topSheet] // so that nothing shows behind its round corners
		var r [4]int
		page.Eval(fmt.Sprintf(`((r) => [r.left, r.top, r.right, r.bottom].map(Math.round))(document.querySelector(%q).getBoundingClientRect())`, selector), &r)
		area = area.Intersect(image.Rect(r[0], r[1], r[2], r[3]).Inset(inset))
	}
	small := image.NewPaletted(area, commonColours(whole, area))
	draw.Draw(small, area, whole, area.Min, draw.Src)
	var file bytes.Buffer
	testkit.Check(t, (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, small))
	testkit.Check(t, os.WriteFile("../../docs/therapists/images/"+name+".png", file.Bytes(), 0o644))
}

// commonColours keeps the files small, since the program carries them. It takes no two colours that look alike,
// unless both fill an area.
func commonColours(whole image.Image, area image.Rectangle) (palette color.Palette) {
	counts := map[color.RGBA]int{}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			counts[color.RGBAModel.Convert(whole.At(x, y)).(color.RGBA)]++
		}
	}
	seen := map[color.RGBA]bool{}
	for _, c := range slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int { return cmp.Compare(counts[b], counts[a]) }) {
		if like := (color.RGBA{R: c.R / 24, G: c.G / 24, B: c.B / 24}); len(palette) < 256 && (!seen[like] || counts[c] > 1500) {
			seen[like], palette = true, append(palette, c)
		}
	}
	return palette
}

// dialog takes a picture of what a click opens.
func (d *desk) dialog(opener, name string) {
	d.t.Helper()
	d.Click(opener)
	picture(d.t, d.Page, name, topSheet)
}

func TestTheManualsPictures(t *testing.T) {
	if !*takePictures {
		t.Skip("-pictures takes them again")
	}
	t.Run("session", picturesOfASession)
	t.Run("screen", picturesOfAClientsScreen)
	t.Run("records", picturesOfRecords)
	t.Run("buzzers", picturesOfBuzzers)
	t.Run("group", picturesOfAGroup)
}

// onWiFi shows the link as a computer on Wi-Fi has it, since the test's server listens on loopback alone.
const onWiFi = `{
	const real = fetch;
	fetch = async (address, request) => {
		const answer = await real(address, request);
		if (!/\/link(\?|$)/.test(address)) return answer;
		const link = await answer.json();
		return Response.json({...link, url: link.url.replace(location.host, "192.168.1.20:7480"), reachable: true, readers: "network"});
	};
}`

func picturesOfASession(t *testing.T) {
	d := newDesk(t).whole()
	d.open(d.server.Console, testbrowser.Options{Script: onWiFi})
	d.Resize(1280, 840)
	d.addClient("Client A")
	d.Click(".add-device")
	phone := d.browser.Open(d.joinLink(), testbrowser.Options{Phone: true})
	phone.ResizePhone(320, 520)
	phone.WaitText("I’m ready")
	picture(t, phone, "phone-ready", "")
	phone.Click("#ready")
	d.shows("#add-device", "Admit")
	picture(t, d.Page, "add-device", topSheet)
	d.Click("#add-device .admit")
	d.dialog(".invite", "internet")
	d.closeDialog()
	d.closeDialog()
	_, row := d.phone(d.joinLink())
	d.Click(row + " .admit")
	phone.WaitText("Hold this in your left hand")
	picture(t, phone, "phone-hand", "")
	d.dialog(row+" .side", "purpose")
	d.closeDialog()
	d.room.Do("PATCH", "/devices/"+d.room.State().Devices[0].ID, testroom.Fields{"purpose": "screen"})

	d.Click(".open-targets")
	for name, words := range map[string]string{"title": "The exam", "image": "The blank page", "negative": "I am not good enough", "positive": "I did my best"} {
		d.Fill("#target [name="+name+"]", words)
	}
	picture(t, d.Page, "target", topSheet)
	d.enter("#target [name=emotion]", "Shame")
	d.mark("assessment")
	d.rate("voc", 2)
	d.rate("sud", 7)
	d.mark("desensitisation")
	d.start()
	d.shows(".readout", "Pass 7")
	d.Eval(`scrollTo(0, 0)`, nil)
	picture(t, d.Page, "console", "")
	picture(t, d.Page, "devices", "#devices")
	float := d.openFloat()
	float.Resize(400, 370)
	picture(t, float.Page, "float", "")
	d.closeFloat()
	d.wantEnd("completed")
	d.Fill("#note", "Less tight in the chest")
	d.rate("sud", 4)
	picture(t, d.Page, "between-sets", "#notes")
	d.dialog(".open-ratings", "ratings")
	d.dialog("#ratings .move", "move")
	d.closeDialog()
	d.closeDialog()
	d.dialog(".open-session", "session")
	d.Click("#session .end-session")
	d.press("Copy summary")
	picture(t, d.Page, "summary", topSheet)
	d.photographFirstReport()
	d.Resize(720, 620)
	picture(t, d.Page, "report", "")
}

func picturesOfAClientsScreen(t *testing.T) {
	d := openDesk(t).long()
	laptop := d.laptop(testbrowser.Options{})
	laptop.Resize(700, 420)
	picture(t, laptop, "light-warning", "")
	laptop.Click("#light-on")
	d.dialog(".open-scene", "light-and-sound")
	d.Click(".theme-sea")
	d.closeDialog()
	d.start()
	d.shows(".readout", "Pass 3")
	picture(t, laptop, "children", "")
	d.Press(kb.Escape)
	d.Click(".ask-faces")
	laptop.WaitText("Pick the face")
	picture(t, laptop, "faces", "")
	d.Click(".ask-withdraw")

	d.room.Do("DELETE", "/scene", nil)
	d.Click(".react")
	laptop.WaitText("When the dot changes shape")
	answerTheDot(laptop, aTap)
	d.start()
	d.shows(".reactions", "2 hits")
	picture(t, d.Page, "reaction", ".picture")
	d.Press(kb.Escape)
	d.Click(".react")

	laptop.Resize(1280, 800)
	laptop.Click("#float")
	strip := laptop.Opened()
	strip.Resize(900, 150)
	d.start()
	d.shows(".readout", "Pass 2")
	picture(t, strip, "strip", "")
}

func picturesOfRecords(t *testing.T) {
	d := openPractice(t, 2)
	d.server.Call("PATCH /rooms/r0", `{"name":"Client A"}`)
	d.server.Call("PATCH /rooms/r1", `{"name":"Client B"}`)
	var list struct{ Records []struct{ ID string } }
	d.server.Call("GET /records?room=r0", "", &list)
	for _, record := range list.Records { // which gives each the new label
		d.server.Call("PUT /records/"+record.ID+"/client", `{"room":""}`)
		d.server.Call("PUT /records/"+record.ID+"/client", `{"room":"r0"}`)
	}
	d.Reload()
	d.Resize(1280, 600)
	d.dialog(".open-clients", "clients")
	d.dialog(named("Details", "Client A"), "client")
	d.Resize(1280, 800)
	d.Click("#client .merge")
	d.Fill("#merge select", "r1")
	picture(t, d.Page, "merge", topSheet)
	d.open(d.server.Console, testbrowser.Options{})
	d.Resize(1280, 700)
	d.dialog(".open-records", "records")
	d.Resize(1280, 800)
	d.dialog(".open-backup", "backup")
	d.closeDialog()
	backup := d.backup()
	d.server.Call("DELETE /records/"+list.Records[0].ID, "")
	d.Click(".open-restore")
	d.preview(backup, backupPassphrase, "will come back")
	picture(t, d.Page, "restore", topSheet)

	d = unaskedDesk(t)
	d.open(d.server.Console, testbrowser.Options{})
	d.Fill("#note", "A note")
	d.dialog(".save-notes", "keeping")
	d.Click(".keep-protected")
	d.choosePassphrase("#protect", deskPassphrase)
	d.shows(".recovery-key", "-")
	d.Click("#protect .dismiss")
	d.Click("header .lock")
	d.shows("#locked", "")
	picture(t, d.Page, "locked", "#locked")
}

func picturesOfBuzzers(t *testing.T) {
	d, ports := usbDesk(t)
	for i := range 2 {
		(&testboard.Live{Port: filepath.Join(ports, fmt.Sprint("ttyACM", i)), Serial: i + 1}).PlugIn(t)
	}
	// The ports are shown under a real one's name, and not the test's folder.
	d.open(d.server.Console, testbrowser.Options{Script: fmt.Sprintf(`{
		const real = fetch;
		fetch = async (address, request) => /ports$/.test(address) ?
			Response.json(JSON.parse((await (await real(address, request)).text()).replaceAll(%q, "/dev"))) : real(address, request);
	}`, ports)})
	d.openBuzzers()
	d.shows(port(2), "Not in use")
	picture(t, d.Page, "buzzers", topSheet)
}

func picturesOfAGroup(t *testing.T) {
	g := newDesk(t).openNewGroup()
	g.server.Call("PATCH /groups/"+g.id+"/settings", `{"passes":24}`)
	var labels []string
	for _, letter := range "ABCDEFGH" {
		labels = append(labels, "Client "+string(letter))
	}
	pages := g.gather(labels...)
	g.Resize(1100, 680)
	g.shows(".readout", "8 of 8 ready")
	g.pressStart()
	g.shows(tile(8), "3 passes")
	pages[2].Stop()
	g.shows(tile(8), "6 passes")
	picture(t, g.Page, "group", "")
}
