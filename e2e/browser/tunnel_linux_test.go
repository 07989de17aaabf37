package browser_test

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testhost"
	"antiphase/internal/testkit/testroom"
)

// deskNear opens the console of a server that trusts the certificate of a stand-in host.
func deskNear(t *testing.T, host *testhost.Host, flags ...string) *desk {
	t.Helper()
	server := testroom.ServeUnder(t, []string{"env", "SSL_CERT_FILE=" + host.CertFile, testkit.Binary(t)}, flags...)
	d := &desk{t: t, browser: testbrowser.Start(t, chromedp.IgnoreCertErrors), server: server, room: server.Room()}
	d.open(server.Console, testbrowser.Options{})
	return d
}

func (d *desk) awaitLink(base string) (link string) {
	d.t.Helper()
	d.WaitFor(fmt.Sprintf(`document.querySelector("[name=link]").value.startsWith(%q)`, base+"/join#"))
	d.Eval(`document.querySelector("[name=link]").value`, &link)
	return link
}

func TestATherapistInvitesOverTheInternet(t *testing.T) {
	t.Parallel()
	host := testhost.Start(t, testhost.Sish)
	d := deskNear(t, host)
	d.want("it is off at first", `!document.querySelector(".tunnel-badge").checkVisibility()`)
	d.Click(".add-device")
	d.awaitLink(d.server.Base)
	d.inspect("invite")
	d.Click(".invite")
	d.shows("#tunnel", "It gets no notes, ratings or client labels")
	d.want("no host is chosen for her", `!document.querySelector("#tunnel :checked")`)
	d.inspect("invite-hosts")
	d.Click("#tunnel [value=own]")
	d.enter("[name=host]", "not a host")
	d.shows("#tunnel .mistake", "Type the host as you were given it")
	d.inspect("invite-own-host")
	d.Click("#tunnel [name=private]")
	d.lacks("#tunnel .tips", "It gets no notes")
	d.enter("[name=host]", host.Addr)
	d.shows("#tunnel .mistake", "https://")
	d.inspect("invite-private")
	d.Click("#tunnel [name=private]")
	d.enter("[name=host]", host.Addr)
	link := d.awaitLink(host.URL())
	d.shows(".tunnel", "This link works from anywhere")
	d.shows(".readers", "The host in between can read")
	d.inspect("invite-open")

	phone, row := d.phone(link)
	d.Click("#add-device " + row + " .admit")
	d.closeDialog()
	d.shows(row, "Ready")
	d.shows(".tunnel-badge", "Internet on")
	d.inspect("internet-on")
	d.Resize(500, 800)
	d.Screenshot("console-internet-on-narrow")
	d.want("the header keeps to one line beside a call", `document.querySelector("header").offsetHeight < 80`)
	d.Resize(1280, 800)

	t.Log("a new address is announced, and the link follows it")
	host.Move()
	d.shows(".alert", "send it again")
	d.Click(".alert.warn button")
	d.awaitLink(host.URL())
	d.shows("#add-device .moved", "send it again")

	t.Log("a changed key is refused, and the dead link leaves the screen, until she trusts it")
	host.ChangeKey()
	host.Drop()
	d.shows(".tunnel", "shows another key than before")
	d.shows("#add-device "+row, "Your own internet link is down")
	d.awaitLink(d.server.Base)
	d.inspect("invite-changed-key")
	d.Click(".trust")
	d.shows("#confirm", "SHA256:")
	d.confirm()
	d.awaitLink(host.URL())
	d.closeDialog()
	d.want("she has seen the new link", `!document.querySelector(".alerts").innerText.includes("send it again")`)

	t.Log("one click closes it, and the choice is offered next time")
	d.Click("header .close-tunnel")
	d.WaitFor(`!document.querySelector(".tunnel-badge").checkVisibility()`)
	phone.WaitText("Your therapist’s computer")
	d.Reload()
	d.Click(".add-device")
	d.Click(".invite")
	d.holds("[name=host]", host.Addr)
}

func TestTheConsoleSaysWhyTheTunnelIsNotOpenAndLeavesItToTheOwner(t *testing.T) {
	t.Parallel()
	host := testhost.Start(t, testhost.Manner{RefusesKey: true})
	d := deskNear(t, host, "--tunnel", host.Addr)
	d.shows(".alert", "does not know this computer")
	d.inspect("internet-failed")
	d.Click(".alert button")
	d.WaitFor(`document.querySelector("[name=public_key]").value.startsWith("ssh-ed25519 ")`)
	d.inspect("invite-refused")
	for range 2 { // left alone, it waits a minute between tries
		before := host.Refusals()
		d.Click(".retry")
		testkit.Eventually(t, "another try", func() bool { return host.Refusals() > before })
		d.shows(".tunnel", "does not know this computer")
	}

	token, err := exec.Command(testkit.Binary(t), "token", "add", "Room 2", "--data", d.server.Data).Output()
	testkit.Check(t, err)
	fields := strings.Fields(string(token))
	colleague := &desk{t: t, browser: testbrowser.Start(t)}
	colleague.open(d.server.Base+"/#token="+fields[len(fields)-1], testbrowser.Options{})
	colleague.Click(".add-device")
	colleague.awaitLink(d.server.Base)
	colleague.want("a colleague cannot switch it", `![...document.querySelectorAll(".invite, .close-tunnel, .change-host")].some((e) => e.checkVisibility())`)
}

// moving makes the server's answers say that this computer has the address in globalThis.own.
const moving = `{
	globalThis.own = "192.0.2.1";
	const real = fetch;
	globalThis.fetch = async (...call) => {
		const answer = await real(...call);
		if (!String(call[0]).endsWith("/link")) return answer;
		const link = await answer.json();
		return Response.json({...link, url: "http://" + own + "/join#code", reachable: true, address: own, addresses: [{address: own, network: "wlan0"}]});
	};
}`

func TestTheTherapistIsToldWhenTheComputersAddressChanges(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: moving})
	d.Click(".add-device")
	d.awaitLink("http://192.0.2.1")
	d.shows(".tunnel", "works only on this computer’s own Wi-Fi")
	d.closeDialog()
	d.Eval(`own = "192.0.2.2"`, nil)
	d.shows(".alert", "send it again")
	d.Click(".alert button")
	d.awaitLink("http://192.0.2.2")
	d.Eval(`own = "192.0.2.3"`, nil)
	d.awaitLink("http://192.0.2.3")
	d.closeDialog()

	t.Log("the alert goes when the address is back, and when a client has come by the new one")
	for _, cure := range []func(){func() { d.Eval(`own = "192.0.2.3"`, nil) }, func() { d.phone(d.room.Link(d.server.Addr)) }} {
		d.Eval(`own = "192.0.2.4"`, nil)
		d.shows(".alert", "send it again")
		cure()
		d.lacks(".alerts", "send it again")
	}
}
