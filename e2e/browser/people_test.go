package browser_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// inspectDevices checks the console as a laptop and a narrow window show it.
func (d *desk) inspectDevices(screen string) {
	d.t.Helper()
	for _, size := range [][2]int64{{360, 740}, {1280, 720}} {
		d.Resize(size[0], size[1])
		d.Eval(`document.querySelector("#devices").scrollIntoView({block: "start", behavior: "instant"})`, nil)
		d.CheckAccessibility(screen)
		d.want(screen+" is no wider than the window", `document.documentElement.scrollWidth <= innerWidth`)
		d.Screenshot(fmt.Sprintf("people-%s-%d", screen, size[0]))
	}
}

func (d *desk) joinLink() string { return d.room.Link(d.server.Addr) }

func buzzesSince(phone *testbrowser.Page, since time.Time) int {
	return len(judge.InZone("either", phone.Pulses(testbrowser.Vibration), since))
}

func TestALaptopAndTwoPhonesBecomeAScreenAndTwoHands(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	d.shows(".gets", "The client gets")
	laptop := d.browser.Open(d.joinLink(), testbrowser.Options{})
	laptop.Click("#ready")
	const laptopRow = ".device[data-kind=page]:has(.icon-local)"
	d.shows(laptopRow, "It will play both sides")
	d.want("it has a name of its own", `/PC|Mac/.test(document.querySelector("`+laptopRow+` strong").innerText)`)
	d.Click(".knock button")
	d.shows(laptopRow+" .side", "Everything")
	laptop.Click("#light-on")

	_, leftRow := d.phone(d.joinLink())
	d.shows(leftRow, "It will buzz in the left hand")
	d.shows(".knock", "will be the screen")
	d.inspectDevices("waiting")
	d.Click(leftRow + " .admit")
	d.shows(".gaps", "No buzz on the right. No device is set to give it.")
	right, rightRow := d.phone(d.joinLink())
	d.Click(rightRow + " .admit")
	d.shows(laptopRow+" .side", "Screen")
	d.shows(".gets", "tone and dot on")
	d.shows(".gets", "a buzz in each hand")
	d.WaitFor(`document.querySelector(".gaps").hidden`)
	d.inspectDevices("whole")

	t.Log("the screen does not hide a dead hand")
	right.Navigate("about:blank")
	d.shows(".gaps", "No buzz on the right. The page on Phone 2 was closed")
	d.shows(".readout", "Phone 2")
	d.inspectDevices("gap")
	d.Click(".without-hands")
	d.shows(leftRow+" .side", "Not used")
	d.start()
	d.Press(kb.Escape)
	d.wantEnd("stopped")

	t.Log("a purpose is changed later")
	d.Click(laptopRow + " .side")
	d.Click("#device .purposes [value=right]")
	d.shows("#device", "This device cannot vibrate")
	d.Click("#device .purposes [value=everything]")
	d.shows(laptopRow+" .side", "Everything")
}

func TestAGrippedPhoneStopsOnlyByASlide(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	left, leftRow := d.phone(d.joinLink())
	d.Click(leftRow + " .admit")
	right, rightRow := d.phone(d.joinLink())
	d.Click(rightRow + " .admit")
	left.ResizePhone(360, 740)
	left.WaitText("Hold this in your left hand")
	right.WaitText("Hold this in your right hand")
	left.CheckAccessibility("the lesson")
	left.Screenshot("grip-lesson")
	grip := func() {
		for _, at := range []testbrowser.Point{{X: 180, Y: 690}, {X: 180, Y: 370}, {X: 300, Y: 30}} {
			left.Tap(at)
			left.Squeeze(60, at, testbrowser.Point{X: 20, Y: 500}, testbrowser.Point{X: 340, Y: 300})
		}
		left.WaitFor(`document.body.dataset.view === "words" && visualViewport.scale === 1 && getSelection().isCollapsed`)
	}
	slide := func() {
		left.WaitFor(`!document.body.hasAttribute("data-testing")`)
		left.Swipe(testbrowser.Point{X: 180, Y: 100}, 0, 500) // as for a reload
	}
	answered := func(since time.Time) {
		testkit.Eventually(t, "an answer by feel", func() bool { return buzzesSince(left, since) > 0 })
	}

	t.Log("the first slide is practice, and three taps open the settings")
	grip()
	left.WaitFor(`!document.body.hasAttribute("data-testing")`)
	began := time.Now()
	slide()
	left.WaitText("That’s it")
	answered(began)
	left.Screenshot("grip-practised")
	d.want("the therapist is not alarmed", `!document.querySelector(".alert")`)
	// Made in the page, since a busy machine would space real ones too far apart.
	left.Eval(`for (let i = 0; i < 6; i++) document.querySelector("#open-settings")
		.dispatchEvent(new PointerEvent(i % 2 ? "pointerup" : "pointerdown", {pointerType: "touch", pointerId: 99}))`, nil)
	left.WaitText("Allow sound")
	left.Tap(left.Reach("#open-settings", 0.5))
	left.WaitFor(`document.body.hasAttribute("data-grip")`)

	for how, stop := range map[string]func(){
		"slide":         slide,
		"key":           func() { left.Press(kb.Escape) },
		"screen reader": func() { left.Eval(`document.querySelector("#stop").click()`, nil) },
	} {
		t.Log("a set outlasts a grip, and ends by", how)
		d.start()
		left.WaitFor(`document.body.dataset.status === "playing" && document.body.hasAttribute("data-grip")`)
		grip()
		if how == "slide" {
			left.CheckAccessibility("a set in the hand")
			left.Screenshot("grip-set")
		}
		if s := d.room.State(); s.Set.Ended != "" {
			t.Fatalf("a grip ended the set as %q", s.Set.Ended)
		}
		stop()
		stopped := time.Now()
		d.shows(".alert", "The client pressed Stop")
		left.WaitText("Your therapist has been told")
		if how == "slide" {
			answered(stopped)
		}
		d.Click(".alert button")
	}

	t.Log("a screen that is turned off falls silent, and the therapist is told")
	d.start()
	left.Hide()
	hidden := time.Now()
	d.shows(".alert", "on the left")
	d.shows(".gaps", "No buzz on the left")
	if n := buzzesSince(left, hidden); n > 0 {
		t.Errorf("a hidden phone buzzed %d times", n)
	}
}

// officePhone sets a phone up as one of the office's hands, at Admit.
func (d *desk) officePhone(side string) *testbrowser.Page {
	d.t.Helper()
	phone, row := d.phone(d.joinLink())
	d.Click(row + " .side")
	d.Click("#device .purposes [value=" + side + "]")
	d.Click("#device .keep input")
	if side == "right" {
		d.inspectDevices("admit")
	}
	d.Click("#device .done")
	phone.WaitText("Hold this in your " + side + " hand")
	return phone
}

func TestTheOfficesPhonesFollowTheConsole(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.addClient("A.A.")
	first, code := d.room, d.room.Code(d.room.ID)
	left, right := d.officePhone("left"), d.officePhone("right")
	d.shows(".gets", "A.A. gets a buzz in each hand")
	var kept string
	left.Eval(`location.href + JSON.stringify([localStorage, sessionStorage])`, &kept)
	if strings.Contains(kept, code) || strings.Contains(kept, first.ID) || !strings.Contains(kept, "antiphase.office.v1") {
		t.Errorf("want the office's key, and nothing of the client's: %s", kept)
	}
	d.start()
	d.Press(kb.Escape)
	d.Click(".open-session")
	d.Click("#session .end-session")
	d.WaitFor(`!document.querySelector("dialog")`)

	t.Log("they come along to the next client")
	d.addClient("B.B.")
	d.shows(".gets", "B.B. gets a buzz in each hand")
	left.WaitText("Try the slide now")

	t.Log("a second screen that shows another client leaves them, until it is asked")
	script := fmt.Sprintf(consoleStorageV1, d.server.Token, "none") + secondScreenV1
	tablet := &desk{Page: d.browser.Open(d.server.Base+"/#room="+first.ID+"&switched", testbrowser.Options{Script: script}), t: t}
	tablet.shows(".office-away", "with another client")
	d.long().start()
	tablet.Click(".bring")
	tablet.shows(".alert", "have not come along. A set is running.")
	d.Press(kb.Escape)
	tablet.shows(".gets", "A.A. gets a buzz in each hand")
	tablet.Close()
	d.shows(".office-away", "with another client")
	d.inspectDevices("elsewhere")
	d.Click(".bring")
	d.shows(".gets", "B.B. gets a buzz in each hand")

	t.Log("and outlast a restart of both ends")
	d.Click(".open-session")
	d.Click("#session .end-session")
	d.WaitFor(`!document.querySelector("dialog")`)
	var address string
	right.Eval(`location.href`, &address)
	right.Eval(`sessionStorage.clear()`, nil)
	right.Navigate("about:blank")
	testkit.Check(t, d.server.Process.Kill())
	d.shows(".alert", "cannot be reached")
	testroom.Serve(t, testkit.Binary(t), "--data", d.server.Data, "--listen", d.server.Addr)
	right.Navigate(address)
	right.Click("#ready")
	right.WaitText("Hold this in your right hand")
	d.shows(".gets", "B.B. gets a buzz in each hand")

	t.Log("one is forgotten")
	s := d.room.State()
	id := s.Devices[slices.IndexFunc(s.Devices, func(each testroom.Device) bool { return each.Name == "Phone 2" })].ID
	d.Click(fmt.Sprintf("[data-device=%q] .side", id))
	d.shows("#device .remove", "Forget device")
	d.Click("#device .remove")
	right.WaitText("This device has left the session")
	right.WaitFor(`!/office\.\w{20}/.test(JSON.stringify([localStorage, sessionStorage]))`)
}

// officeStorageV1 is a frozen sample: what an office device holds in this form must open in every later release.
const officeStorageV1 = `localStorage["antiphase.office.v1"] = '{"key":%q,"stoppedAt":' + Date.now() + '}';`

func TestAnOfficeDeviceOpensWhatItHasStored(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	phone := d.officePhone("left")
	var key, address string
	phone.Eval(`JSON.parse(localStorage["antiphase.office.v1"]).key`, &key)
	phone.Eval(`location.href`, &address)
	phone.Close()
	d.browser.Open(address, testbrowser.Options{Phone: true, Script: fmt.Sprintf(officeStorageV1, key)})
	d.shows(".alert", "The client pressed Stop")
	stranger := d.browser.Open(address, testbrowser.Options{Phone: true, Script: fmt.Sprintf(officeStorageV1, "office.UNKNOWN")})
	stranger.WaitText("This device needs setting up again")

	stranger.Navigate(d.joinLink())
	stranger.Click("#ready")
	stranger.WaitText("Your therapist will let you in")
	stranger.WaitFor(`location.hash.length > 1`)
}

// throughTheTunnel makes the console take every device that is not the office's for a remote one.
const throughTheTunnel = `{
	const parse = JSON.parse;
	JSON.parse = (text) => parse(text, (_, v) => (v?.kind === "page" && !v.office ? {...v, remote: true} : v));
}`

func TestTheOfficesPhonesAreNotTakenToReachARemoteClient(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: throughTheTunnel})
	d.officePhone("left")
	d.want("there is no warning yet", `document.querySelector(".afar").hidden`)
	d.admitted(d.room, "Far laptop", "right")
	d.shows(".afar", "If they are not in the room")
	d.Click(".leave-office")
	d.shows(".side", "Not used")
	d.WaitFor(`document.querySelector(".afar").hidden`)
}

// countsLeftovers counts the sockets, repeating timers and listeners of the window and the document that are in use.
const countsLeftovers = `{
	const [sockets, timers, listeners] = [[], new Set(), []];
	globalThis.WebSocket = class extends WebSocket { constructor(url) { super(url); sockets.push(this); } };
	const [set, clear] = [setInterval, clearInterval];
	globalThis.setInterval = (...args) => { const id = set(...args); timers.add(id); return id; };
	globalThis.clearInterval = (id) => { timers.delete(id); clear(id); };
	for (const target of [window, document]) {
		const [add, remove] = [target.addEventListener, target.removeEventListener];
		target.addEventListener = (type, f, o) => { if (!o?.once) listeners.push({type, f, signal: o?.signal}); add.call(target, type, f, o); };
		target.removeEventListener = (type, f, o) => { for (const l of listeners) l.gone ||= l.type === type && l.f === f; remove.call(target, type, f, o); };
	}
	globalThis.inUse = () => [sockets.filter((s) => s.readyState < 2).length, timers.size, listeners.filter((l) => !l.gone && !l.signal?.aborted).length].join();
}`

func TestSwitchingClientLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: countsLeftovers})
	d.addClient("A.A.")
	first := d.room
	d.Eval(`globalThis.atFirst = inUse()`, nil) // which a reload would lose
	d.Fill("#note", "about the first")
	d.Click(".full-screen")
	second := d.server.Room()
	for _, label := range []string{"B.B.", "C.C.", "D.D."} {
		var made struct{ ID string }
		d.server.Call("POST /rooms", fmt.Sprintf(`{"name":%q}`, label), &made)
		d.Eval(fmt.Sprintf(`location.hash = "room=%s"; location.hash = "room=%s"`, second.ID, made.ID), nil)
		d.awaitClient(label)
	}
	d.WaitFor(`inUse() === atFirst`)
	d.want("nothing of the first is left", `!document.body.innerText.includes("A.A.") && note.value === "" && !document.querySelector(".theatre")`)
	first.Await("the first client's computer to leave", func(s testroom.State) bool {
		return !slices.ContainsFunc(s.Devices, func(each testroom.Device) bool { return each.Status == "ready" })
	})
	d.long()
	for _, stop := range []func(){func() { d.Press(" ") }, func() { d.Click("#toggle") }} {
		d.startBy(func() { d.Press(" ") })
		stop()
		d.wantEnd("stopped")
	}
	if first.State().Set != nil {
		t.Error("the keys started a set for the first client too")
	}
	d.Eval(fmt.Sprintf(`location.hash = "room=%s"`, first.ID), nil)
	d.holds("#note", "about the first")
}

func TestInviteCopiesTheOpenClientsLink(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: twoNetworks + `navigator.clipboard.writeText = async (text) => { globalThis.copied = text; }`})
	for _, label := range []string{"A.A.", "B.B."} {
		d.addClient(label)
		d.want("nothing is said to be copied yet", `document.querySelector(".invited").hidden`)
		d.Click(".invite-client")
		d.shows(".invited", "Copied. Paste it into a message. The link works only on this network.")
		d.WaitFor(fmt.Sprintf(`copied.startsWith("Here is your link") && copied.endsWith(%q) && !copied.includes(%q)`, "#"+d.room.Code(d.room.ID), label))
	}
	d.inspectDevices("invited")

	d.Eval(`navigator.clipboard.writeText = () => Promise.reject(new Error("refused")); document.execCommand = () => false`, nil)
	d.Click(".invite-client")
	d.shows("#invite", "This browser did not copy it")
	d.want("the message is selected", `((f) => f.value.slice(f.selectionStart, f.selectionEnd) === copied)(document.activeElement)`)
	d.inspectDevices("by-hand")
}

func TestALinkThatIsTappedAgainTakesTheOpenTabsPlace(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	tab, row := d.phone(d.joinLink())
	d.Click(row + " .admit")
	d.shows(row+" .side", "Everything")
	for range 2 {
		next := tab.NewTab(d.joinLink(), testbrowser.Options{Phone: true})
		tab.WaitFor(`document.body.dataset.status === "replaced"`)
		next.Click("#ready")
		next.WaitText("Both sides")
		d.shows(row+" .side", "Everything")
		d.want("it is still one device", `document.querySelectorAll("#devices [data-kind=page]").length === 1`)
		tab = next
	}
}

func TestAnIPhoneIsOfferedNoController(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	for agent, offered := range map[string]bool{"iPhone": false, "Android Mobile": true} {
		script := fmt.Sprintf(`Object.defineProperty(navigator, "userAgent", {value: %q})`, agent)
		phone := d.browser.Open(d.joinLink(), testbrowser.Options{Phone: true, Script: script})
		phone.Click("#ready")
		phone.Click("#open-settings")
		phone.WaitText("Allow sound")
		if got := strings.Contains(phone.Text("#settings"), "Game controller"); got != offered {
			t.Errorf("%s is offered a controller: %v", agent, got)
		}
	}
}
