package browser_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/office"
	"antiphase/internal/server/api"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// circle is a desk at which a group's console is open.
type circle struct {
	*desk
	id string
}

// inGroup waits for a group's console.
func (d *desk) inGroup() circle {
	d.t.Helper()
	d.shows("#people", "")
	var id string
	d.Eval(`new URLSearchParams(location.hash.slice(1)).get("group")`, &id)
	return circle{d, id}
}

func (d *desk) openNewGroup(languages ...string) circle {
	d.t.Helper()
	var made office.GroupState
	d.server.Call("POST /groups", "", &made)
	d.server.Call("PATCH /groups/"+made.ID+"/settings", `{"passes":500}`)
	d.Page = d.browser.Open(d.server.Console+"&group="+made.ID, testbrowser.Options{Script: speaks(append(languages, "en")...)})
	return d.inGroup()
}

func (g circle) state() (state office.GroupState) {
	g.t.Helper()
	g.server.Call("GET /groups/"+g.id, "", &state)
	return state
}

func (g circle) link() string {
	return "http://" + g.server.Addr + "/join#" + g.server.GroupCode(g.id)
}

// await waits until the server has the members so, as in "Ana playing, Bo stopped".
func (g circle) await(want string) {
	g.t.Helper()
	var got string
	defer func() {
		if got != want {
			g.t.Logf("the group is %q, and the page shows:\n%s", got, g.Text("body"))
		}
	}()
	testkit.Eventually(g.t, want, func() bool {
		var rows []string
		for _, m := range g.state().Members {
			rows = append(rows, m.Name+" "+string(m.Status))
		}
		got = strings.Join(rows, ", ")
		return got == want
	})
}

func tile(place int) string { return fmt.Sprintf(".people li:nth-child(%d) .tile", place) }

func giveName(phone *testbrowser.Page, name string) {
	phone.Click("#person")
	phone.Do(chromedp.KeyEvent(name + kb.Enter))
	phone.WaitText("Your therapist will let you in")
}

// arrive opens the group's link on a phone, and gives a name there.
func (g circle) arrive(name string) *testbrowser.Page {
	g.t.Helper()
	phone := g.browser.Open(g.link(), testbrowser.Options{Phone: true})
	phone.Click("#ready")
	giveName(phone, name)
	return phone
}

// knock has a protocol client wait at the group's link, and returns its id there.
func (g circle) knock(name string) (*testroom.Page, string) {
	g.t.Helper()
	before := len(g.state().Waiting)
	page := testroom.NewPage("Android phone", 0, 0)
	g.server.Connect(page, testroom.Fields{"code": g.server.GroupCode(g.id), "person": name})
	testkit.Eventually(g.t, name+" waits", func() bool { return len(g.state().Waiting) > before })
	return page, g.state().Waiting[before].ID
}

func (g circle) gather(names ...string) (pages []*testroom.Page) {
	g.t.Helper()
	for _, name := range names {
		page, id := g.knock(name)
		g.server.Call("POST /groups/"+g.id+"/devices/"+id+"/admit", "")
		pages = append(pages, page)
		time.Sleep(100 * time.Millisecond) // within the rate limit
	}
	return pages
}

// startAll presses Start until it is taken, since on a stalled machine it may be stale.
func (g circle) startAll(press func()) {
	g.t.Helper()
	g.insist("the group to start", func() { g.awaitStart(); press() }, func(testroom.State) bool { return g.state().Phase == "playing" })
	g.shows("#toggle.stop", "")
}

func (g circle) pressStart() { g.t.Helper(); g.startAll(func() { g.Click("#toggle") }) }

func (d *desk) ratingsIn(record string) string {
	d.t.Helper()
	var sheet api.Sheet
	d.server.Call("GET /records/"+record+"/ratings", "", &sheet)
	var all []string
	for _, r := range sheet.Ratings {
		all = append(all, fmt.Sprintf("%d by client %t, faces %t", *r.SUD, r.ByClient, r.Faces))
	}
	return strings.Join(all, "; ")
}

func wantSame[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: %v, want %v", what, got, want)
	}
}

func TestAGroupFromItsLinkToItsEndAndASecondTime(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.server.Call("POST /rooms", `{"name":"Zoë Q."}`)
	d.Click(".open-clients")
	d.Click("#clients .open-groups")
	d.Click(".new-group")
	g := d.inGroup()
	g.enter("#set [name=passes]", "500")
	g.inspect("group-empty")
	g.Resize(360, 740)
	g.shows("#set .speed", "")
	g.Resize(1280, 800)
	g.Click("#toggle")
	g.shows(".alert", "admit somebody first")

	t.Log("one link; a name that is a client's is proposed as theirs")
	g.Click("#people .add-device")
	g.WaitFor(fmt.Sprintf(`document.querySelector("[name=link]").value.endsWith(%q) && document.querySelector(".qr").naturalWidth`, g.server.GroupCode(g.id)))
	ana := g.arrive("Ana <b>")
	g.shows("#add-device .knocks", "Ana <b>")
	g.inspect("group-invite")
	g.Click("#add-device .admit")
	g.closeDialog()
	zoe := g.arrive("zoe q")
	g.shows("#arrivals", "Joins as your client Zoë Q.")
	g.inspect("group-arrival")
	g.Click("#arrivals .admit")
	g.shows(tile(2), "Deciding on light")
	ana.Click("#light-on")
	zoe.Click("#light-on")
	g.await("Ana <b> ready, Zoë Q. ready")

	t.Log("one's Stop ends only theirs, and holds only them")
	g.startAll(func() { g.Eval(`document.activeElement.blur()`, nil); g.Strike(testbrowser.Space) })
	g.shows(tile(2), "2 passes")
	g.enter("#set [name=hz]", "1.5")
	testkit.Eventually(t, "one speed", func() bool { return g.state().Members[1].Set.ShareMS < 400 && g.state().Members[0].Set.ShareMS < 400 })
	ana.Click("#stop")
	g.shows(".alert.bad", "Ana <b> pressed Stop")
	g.await("Ana <b> stopped, Zoë Q. playing")
	g.shows(".readout", "1 of 2 playing")
	g.wantPrivate("Ana", "Zoë")
	g.inspect("group-stop")
	g.Press(kb.Escape)
	g.await("Ana <b> stopped, Zoë Q. ready")
	g.pressStart()
	g.await("Ana <b> stopped, Zoë Q. playing")
	g.Click("#toggle")
	g.Click(".alert.bad button")
	g.await("Ana <b> ready, Zoë Q. ready")

	t.Log("each answers on their own screen, into their own record")
	g.Click(".ask-numbers")
	ana.Click(`#rating [value="7"]`)
	ana.Click("#rating-send")
	g.shows(".ask", "1 of 2 answered")
	g.shows(tile(1), "SUD 7")
	zoe.Click("#rating-skip")
	g.shows(".ask", "2 of 2 answered")
	testkit.Eventually(t, "the rating is saved", func() bool { return g.state().Members[0].Question.Saved })
	wantSame(t, "Ana's ratings", g.ratingsIn(g.state().Members[0].Session.Record), "7 by client true, faces false")
	wantSame(t, "Zoë's ratings", g.ratingsIn(g.state().Members[1].Session.Record), "")
	for phone, other := range map[*testbrowser.Page]string{ana: "zo[eë]", zoe: `\bana\b`} {
		var knows bool
		phone.Eval(fmt.Sprintf(`RegExp(%q, "i").test(document.body.textContent + JSON.stringify([localStorage, sessionStorage]))`, other), &knows)
		wantSame(t, "a phone knows of "+other, knows, false)
	}

	t.Log("one is left out, seen alone, and let back in")
	g.Click(tile(2))
	g.shows("#member", "Would rather not say")
	g.inspect("group-member")
	g.Click(".leave-out")
	g.shows(".leave-out", "Let back in")
	g.Click(".open-own")
	g.shows(".client-label", "Zoë Q.")
	g.Reload()
	g.shows(".back-to-group", "")
	g.inspect("group-own")
	g.Click(".back-to-group")
	g.shows(tile(2), "Left out")
	g.pressStart()
	g.await("Ana <b> playing, Zoë Q. left_out")
	g.Click(tile(2))
	g.Click(".leave-out")
	g.Click("#member #toggle")
	g.closeDialog()
	g.await("Ana <b> ready, Zoë Q. ready")

	t.Log("after the sessions' end and a restart, the same link brings the same people")
	g.Click(".open-session")
	g.inspect("group-session")
	g.Click(".end-session")
	g.shows(tile(1), "Not here")
	testkit.Check(t, g.server.Process.Kill())
	g.shows(".alert.bad", "")
	g.restart()
	ana.Click("#rejoin")
	giveName(ana, "ana <b>")
	g.shows("#arrivals", "Joins as your client Ana <b>")
	g.Click("#arrivals .admit")
	g.await("Ana <b> ready, Zoë Q. not_ready")
	tablet := g.second(g.server.Console)
	tablet.Click(".open-clients")
	tablet.Click("#clients .open-groups")
	tablet.shows("#groups", "Ana <b> and Zoë Q.")
	tablet.inspect("groups")
	tablet.Click("#groups .enter")
	tablet.inGroup().pressStart()
	g.Click("#toggle.stop")
	g.await("Ana <b> ready, Zoë Q. not_ready")
	g.want("somebody absent is no alert", `!document.querySelector(".alert")`)

	g.Click(tile(2))
	g.Click("#member .remove")
	g.confirm()
	g.await("Ana <b> ready")
	g.Click(".open-session")
	g.Click(".delete-group")
	g.confirm()
	g.shows("#devices", "")
	tablet.shows("#devices", "")
	wantSame(t, "the groups", strings.TrimSpace(g.server.Try("GET /groups", "").Body), `{"groups":[]}`)
}

func TestThirtyPeopleFitALaptopAndAThirtyFirstIsRefused(t *testing.T) {
	t.Parallel()
	g := newDesk(t).openNewGroup()
	pages := g.gather(strings.Fields(`Ana Bo Cyrus Dara Eli Farida Gus Hana Ivo Jo Kemal Lena Mo Nils Olu Pia Quinn Rosa Sam Tariq
		Uma Vik Wen Xenia Yusuf Zoë A.K. B.L. Maximiliane-Charlotte ليلى`)...)
	g.knock("Thirty-first")
	g.Click("#arrivals .admit")
	g.shows(".alert", "a group can have 30 people")
	g.Click("#arrivals .decline")
	g.server.Call("PATCH /groups/"+g.id+"/members/"+g.state().Members[6].Room, `{"left_out":true}`)
	g.shows(".readout", "29 of 29 ready")
	g.Resize(1280, 720)
	g.pressStart()
	g.shows(tile(30), "2 passes")
	pages[10].Stop()
	g.shows(tile(11), "Pressed Stop")
	g.shows(".alert", "Kemal pressed Stop")
	g.shows(".readout", "28 of 29 playing")
	g.Screenshot("group-thirty")
	g.want("all are in view above the alert", `document.querySelector(".people").getBoundingClientRect().bottom <= document.querySelector(".dock").getBoundingClientRect().top`)
	pages[3].Fail("hidden", false)
	g.shows(tile(4), "No pulses")
	g.shows(".alert", "Dara: Pulses are not getting through")
	for _, page := range pages[12:] {
		page.Stop()
	}
	g.Resize(360, 640)
	g.shows(".alert", "ليلى")
	g.Screenshot("group-thirty-360")
	g.want("Stop is whole in view", `toggle.getBoundingClientRect().bottom <= innerHeight && document.documentElement.scrollWidth <= innerWidth`)
	g.Click("#toggle.stop")
	testkit.Eventually(t, "all have stopped", func() bool { return g.state().Phase == "idle" })
}

func TestAnotherPersonAtAClientsLinkMakesAGroupOfBoth(t *testing.T) {
	t.Parallel()
	d := unaskedDesk(t)
	d.open(d.server.Console, testbrowser.Options{})
	_, row := d.phone(d.joinLink())
	d.Click(row + " .admit")
	second, row := d.phone(d.joinLink())
	d.Click(row + " .side")
	d.inspect("another-offer")
	d.Click(".another-person")
	d.Click("#whose .go")
	d.shows("#whose .mistake", "Type a label")
	d.inspect("another")
	d.enter("#whose [name=person]", "Bo")

	t.Log("with stimulation only, they are admitted all the same, and groups can be reached without Clients")
	d.Click(".keep-nothing")
	g := d.inGroup()
	g.await(" ready, Bo ready")
	for _, m := range g.state().Members {
		wantSame(t, "the sides of each", fmt.Sprint(m.Devices[len(m.Devices)-1].Zones), "[left right]")
	}
	g.shows(tile(1), "Person 1")
	second.Reload()
	second.Click("#ready")
	g.shows(".readout", "2 of 2 ready")
	g.Click(".leave-group")
	g.Click("header .open-groups")
	g.shows("#groups", "2 people")
	g.Click("#groups .enter")
	g.shows(tile(2), "Bo")
	g.wantUnreadable(`"Bo"`)
}

func TestALockedGroupPlaysAndNamesNobody(t *testing.T) {
	t.Parallel()
	g := unaskedDesk(t).openNewGroup()
	page, _ := g.knock("Anastasia")
	g.Click("#arrivals .admit")
	g.Click(".keep-protected")
	g.choosePassphrase("#protect", deskPassphrase)
	g.Click("#protect .dismiss")
	g.await("Anastasia ready")
	g.Click(".ask-numbers")
	testkit.Eventually(t, "the question", func() bool { return page.Heard().Question.ID != "" })
	page.Say("answer", testroom.Fields{"id": page.Heard().Question.ID, "value": 7})
	g.knock("Bartholomew")
	g.shows("#arrivals", "Bartholomew")
	g.shows(tile(1), "SUD 7")
	g.Click(tile(1))
	g.server.Call("POST /vault/lock", "")
	secrets := []string{"Anastasia", "Bartholomew", "SUD 7"}
	g.wantLocked(secrets...)
	g.Reload()
	g.pressStart()
	page.Stop()
	g.shows(".alert", "Person 1 pressed Stop")
	g.shows("#toggle", "Acknowledge the alert first")
	g.wantLocked(secrets...)
	g.inspect("group-locked")
	g.enter("#locked input", deskPassphrase)
	g.shows(".alert", "Anastasia pressed Stop")
	g.Click("#arrivals .admit")
	g.await("Anastasia stopped, Bartholomew ready")

	t.Log("one press never gives a namesake the record of somebody who is here")
	g.knock("anastasia")
	g.shows("#arrivals", "is here already")
	g.Click("#arrivals .admit")
	g.Click("#whose .go")
	g.shows("#whose .mistake", "Another client has that label")
	g.enter("#whose [name=person]", "Anastasia K.")
	g.await("Anastasia stopped, Bartholomew ready, Anastasia K. ready")
	g.wantUnreadable("Anastasia", "Bartholomew")
}

func TestAGroupInGermanAndInSpanish(t *testing.T) {
	for _, language := range []string{"de", "es"} {
		t.Run(language, func(t *testing.T) {
			t.Parallel()
			g := newDesk(t).openNewGroup(language)
			look := func(screen string) {
				t.Helper()
				for _, size := range [][2]int64{{360, 740}, {1280, 720}} {
					g.Resize(size[0], size[1])
					name := fmt.Sprint("group-", language, "-", screen, "-", size[0])
					g.Screenshot(name)
					g.wantWholeWords(name)
					g.want(name+" is no wider than its window", `[...document.querySelectorAll("html, .sheet-body")].every((e) => e.scrollWidth <= e.clientWidth)`)
				}
			}
			pages := g.gather("Ana", "Bo", "Cy")
			g.knock("Dara")
			g.await("Ana ready, Bo ready, Cy ready")
			g.Click(".open-scene")
			g.Click(`#scene [data-member=sound] [value=chime]`)
			testkit.Eventually(t, "the scene", func() bool { s := g.state().Scene; return s != nil && s.Sound == "chime" })
			look("scene")
			g.closeDialog()
			g.pressStart()
			g.shows(tile(1)+" .count", "2")
			pages[0].Stop()
			g.shows(".alert.bad", "Ana")
			look("playing")
			g.Click("#toggle")
			g.await("Ana stopped, Bo ready, Cy ready")
			g.Click(".ask-faces")
			g.shows(".ask-withdraw", "")
			look("asking")
			for screen, opener := range map[string]string{"member": tile(2), "session": ".open-session", "invite": "#people .add-device", "whose": "#arrivals .whose"} {
				g.Click(opener)
				g.shows("dialog", "")
				look(screen)
				g.closeDialog()
			}
		})
	}
}

func TestAClientIsAddedToAGroupAndComesByTheirOwnLink(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.room.Do("PATCH", "", testroom.Fields{"name": "Ana"})
	g := d.openNewGroup()
	g.Click(".open-session")
	g.shows("[name=member]", "Ana")
	g.Fill("[name=member]", g.room.ID)
	g.Click(".add-member")
	g.closeDialog()
	g.server.Connect(testroom.NewPage("Phone", 0, 0), testroom.Fields{"code": g.server.Code(g.room.ID)})
	g.shows("#arrivals", "Came by the link of Ana")
	g.Click("#arrivals .admit")
	g.await("Ana ready")

	t.Log("her own console says that somebody waits at the group's link, and not who")
	g.Click(".leave-group")
	g.shows(".client-label", "Ana")
	g.knock("Bartholomew")
	g.shows(".alert", "waiting at a group’s link")
	g.want("it names nobody", `!document.body.textContent.includes("Bartholomew")`)
	g.Click(".alert.offer button")
	g.shows("#arrivals", "Bartholomew")
}
