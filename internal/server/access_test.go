package server_test

import (
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/server"
	"antiphase/internal/server/account"
	"antiphase/internal/server/api"
	"antiphase/internal/testkit/testroom"
)

const secretNote = "the night of the fire"

// furnish gives the owner something of every kind and a running set, and returns what fills in a route.
func (c *clinic) furnish() (fill *strings.Replacer, device *phone) {
	c.Helper()
	left, _ := c.pair()
	var saved struct{ Record string }
	c.Call(c.inRoom("POST /notes"), `{"note":"`+secretNote+`"}`, &saved)
	c.do("POST /session/end", "")
	c.Call("PUT /presets/Mine", `{"hz":1.25}`)
	c.do("POST /start", `{"passes":0}`)
	return strings.NewReplacer("{group}", c.newGroup(c.room).id, "{room}", c.room, "{device}", left.id, "{id}", saved.Record, "{name}", "Mine"), left
}

// untouched checks that all that furnish made is still there.
func (c *clinic) untouched(fill *strings.Replacer) {
	c.Helper()
	c.wait(time.Second)
	state := c.state()
	equal(c, "phase", state.Phase, room.Playing)
	equal(c, "devices", len(state.Devices), 2)
	contains(c, "record", c.Try(fill.Replace("GET /records/{id}"), "").Body, secretNote)
	contains(c, "presets", c.Try("GET /presets", "").Body, "Mine")
}

func TestEveryRouteRefusesNoTokenADevicesLinkAndARevokedToken(t *testing.T) {
	visit(t, func(c *clinic) {
		fill, device := c.furnish()
		revoked := c.colleague("Gone")
		c.must(account.Tokens{Folder: c.cfg.Folder}.Revoke("Gone"))
		for _, token := range []string{"", c.Code(c.room), device.Heard().Key, revoked.Token, c.Token[1:], strings.ToLower(c.Token)} {
			stranger := c.as(token)
			for _, route := range append(api.Routes(), "GET /no-such-route") {
				c.refused(stranger.Try(fill.Replace(route), ""), http.StatusUnauthorized, "unauthorized")
			}
			c.refused(stranger.Fetch("GET", "/metrics", ""), http.StatusUnauthorized, "unauthorized")
			c.refused(stranger.Try("GET /tickets/x"+token+"/report", ""), http.StatusNotFound, problem.NotFound)
			console := stranger.Attend(c.room)
			computer := c.knock("computer", testroom.Fields{"token": token, "room": c.room})
			state, refusal := console.Last()
			equal(c, "the live state's answer", refusal, "unauthorized")
			equal(c, "the room that it was shown", state.ID, "")
			equal(c, "the local device's answer", computer.Heard().Bye, "bad_link")
		}
		c.refused(c.as("").Try("GET /rooms?token="+c.Token, ""), http.StatusUnauthorized, "unauthorized")
		c.untouched(fill)
	})
}

func TestAnotherTherapistsTokenReachesNothingOnAnyRoute(t *testing.T) {
	visit(t, func(c *clinic) {
		fill, _ := c.furnish()
		other, record := c.colleague("Other"), fill.Replace("{id}")
		for _, route := range slices.Backward(api.Routes()) { // so that its own PUT comes before its DELETE
			answer := other.Try(fill.Replace(route), "")
			if strings.Contains(route, "{room}") || strings.Contains(route, "{id}") || strings.Contains(route, "{group}") {
				c.refused(answer, http.StatusNotFound, problem.NotFound)
				continue
			}
			for _, secret := range []string{c.room, record, "1.25"} {
				if strings.Contains(answer.Body, secret) {
					c.Errorf("%s shows another's %s: %s", route, secret, answer.Body)
				}
			}
		}
		sideways := url.PathEscape("../../owner/records/" + record)
		for _, route := range []string{"GET /records/" + sideways, "GET /records/" + sideways + "/csv", "DELETE /records/" + sideways} {
			c.refused(other.Try(route, ""), http.StatusNotFound, problem.NotFound)
		}
		console := other.Attend(c.room)
		computer := c.knock("computer", testroom.Fields{"token": other.Token, "room": c.room})
		_, refusal := console.Last()
		equal(c, "the live state's answer", refusal, problem.NotFound)
		equal(c, "the local device's answer", computer.Heard().Bye, "bad_link")
		c.untouched(fill)
	})
}

func TestADeviceCanStopButNeverStartOrChange(t *testing.T) {
	visit(t, func(c *clinic) {
		left, _ := c.pair()
		for _, verb := range []string{"start", "set", "settings", "admit", "state", "hello"} {
			left.Say(verb, testroom.Fields{"hz": 2, "version": 1, "page": "x", "token": c.Token, "room": c.room})
		}
		c.wait(3 * time.Second)
		equal(c, "pulses", len(c.pulses()), 0)
		equal(c, "speed", c.state().Settings.Hz, 1)

		c.do("POST /start", `{"duty":100}`)
		c.wait(2 * time.Second)
		left.Stop()
		stopped := time.Now()
		c.wait(15 * time.Second)
		c.silentSince(stopped)
		equal(c, "ending", c.state().Set.Ended, room.ClientStop)
	})
}

func TestRevokingALinkTurnsAwayAllButTheAdmitted(t *testing.T) {
	visit(t, func(c *clinic) {
		old := c.byLink()
		left, _ := c.pair()
		waiting := c.knock("waiting", old)
		c.Call(c.inRoom("POST /link"), "")
		c.wait(0)
		equal(c, "one that was waiting", waiting.Heard().Bye, "bad_link")
		c.connect(waiting, old)
		equal(c, "the same one, with its key", waiting.Heard().Bye, "bad_link")
		equal(c, "a latecomer", c.knock("late", old).Heard().Bye, "bad_link")

		c.must(left.conn.CloseNow())
		c.connect(left, old)
		c.AwaitDevice(c.room, "L", room.Ready)
		c.playsASet()

		c.do("DELETE /devices/"+left.id, "")
		c.wait(0)
		equal(c, "a removed device", left.Heard().Bye, "removed")
		c.connect(left, old)
		equal(c, "a removed device, with its key", left.Heard().Bye, "bad_link")

		c.shutDown()
		c.boot()
		equal(c, "after a restart", c.knock("later", old).Heard().Bye, "bad_link")
		equal(c, "with the new link", c.knock("new", c.byLink()).Heard().Bye, "")
	})
}

func TestLinksAreLongAndRandom(t *testing.T) {
	visit(t, func(c *clinic) {
		seen := make([]map[rune]bool, 26) // characters of base 32: 130 bits
		images := map[string]bool{}
		for range 12 {
			var link struct{ QR string }
			c.Call(c.inRoom("POST /link"), "", &link)
			images[link.QR] = true
			code := c.Code(c.room)
			equal(c, "length", len(code), len(seen))
			for i, char := range code {
				if seen[i] == nil {
					seen[i] = map[rune]bool{}
				}
				seen[i][char] = true
			}
		}
		equal(c, "different QR codes", len(images), 12)
		for i, chars := range seen {
			if len(chars) < 3 { // by chance, once in 10^11
				c.Errorf("character %d took only %d values", i, len(chars))
			}
		}
	})
}

func TestRevokingATokenStopsItsSetAndEndsItsConnectionsAndTickets(t *testing.T) {
	visit(t, func(c *clinic) {
		fill, _ := c.furnish()
		console, computer := c.Attend(c.room), c.knock("computer", testroom.Fields{"token": c.Token, "room": c.room})
		var ticket struct{ Report string }
		c.Call(fill.Replace("POST /records/{id}/ticket"), "", &ticket)
		c.wait(2 * time.Second)
		c.must(account.Tokens{Folder: c.cfg.Folder}.Revoke(account.Owner))
		revoked := time.Now()
		c.wait(5 * time.Second)
		_, refusal := console.Last()
		equal(c, "the console", refusal, "unauthorized")
		equal(c, "its computer", computer.Heard().Bye, "bad_link")
		c.silentSince(revoked.Add(300 * time.Millisecond))
		c.refused(c.as("").Fetch("GET", "/"+ticket.Report, ""), http.StatusNotFound, problem.NotFound)
	})
}

func TestATicketOpensOneRecordForFiveMinutes(t *testing.T) {
	visit(t, func(c *clinic) {
		var saved struct{ Record string }
		c.Call(c.inRoom("POST /notes"), `{"note":"`+secretNote+`"}`, &saved)
		var ticket struct{ Report, CSV string }
		c.Call("POST /records/"+saved.Record+"/ticket", "", &ticket)
		c.wait(4 * time.Minute)
		report := c.as("").Fetch("GET", "/"+ticket.Report, "")
		contains(c, "report", report.Body, secretNote)
		contains(c, "its policy", report.Header.Get("Content-Security-Policy"), "default-src 'none'")
		contains(c, "spreadsheet", c.as("").Fetch("GET", "/"+ticket.CSV, "").Body, secretNote)
		c.wait(time.Minute)
		c.refused(c.as("").Fetch("GET", "/"+ticket.CSV, ""), http.StatusNotFound, problem.NotFound)
	})
}

func TestOtherSitesAndOtherHostNamesAreRefused(t *testing.T) {
	visit(t, func(c *clinic) {
		for _, path := range []string{"/", "/join", "/api/v1/rooms", "/api/v1/device", "/api/v1/rooms/" + c.room + "/live"} {
			for _, headers := range [][]string{
				{"Origin", "https://other.test"}, {"Origin", "null"}, {"Origin", "http://192.0.2.1:8080"},
				{"Host", "rebound.test:7480"}, {"Host", "rebound.test:7480", "Origin", "http://rebound.test:7480"},
				{"Host", "localhost.rebound.test"}, {"Host", "rebound.test", "X-Forwarded-Host", "localhost"},
			} {
				c.refused(c.Fetch("GET", path, "", headers...), http.StatusForbidden, "forbidden")
			}
		}
		for _, host := range []string{"localhost:7480", "LOCALHOST", "[::1]:7480", "192.0.2.1:7480"} {
			equal(c, host, c.Fetch("GET", "/api/v1/rooms", "", "Host", host, "Origin", "http://"+host).Status, http.StatusOK)
		}
	})
}

func TestBehindAProxyThePublicAddressWorksWithOrWithoutItsPath(t *testing.T) {
	public, _ := server.ParsePublicURL("https://Therapy.test:443/emdr/")
	visitWith(t, server.Config{PublicURL: public}, func(c *clinic) {
		for _, path := range []string{"/emdr/api/v1/rooms", "/api/v1/rooms", "/emdr/", "/emdr", "/emdr/join"} {
			equal(c, path, c.Fetch("GET", path, "", "Host", "therapy.test", "Origin", "https://therapy.test").Status, http.StatusOK)
		}
		equal(c, "from a proxy that changes Host", c.Fetch("GET", "/join", "", "Origin", "https://therapy.test").Status, http.StatusOK)
		c.refused(c.Fetch("GET", "/join", "", "Origin", "http://therapy.test"), http.StatusForbidden, "forbidden")
		contains(c, "link", c.Try(c.inRoom("GET /link"), "").Body, `"url":"https://therapy.test/emdr/join#`)
	})
}

func TestLinksCarryTheNameInTheCertificate(t *testing.T) {
	visitWith(t, server.Config{Names: []string{"*.clinic.test", "therapy.test"}}, func(c *clinic) {
		path := "/api/v1/rooms/" + c.room + "/link"
		contains(c, "asked by address", c.Fetch("GET", path, "").Body, `"https://therapy.test:7480/join#`)
		contains(c, "asked by name", c.Fetch("GET", path, "", "Host", "a.clinic.test").Body, `"https://a.clinic.test:7480/join#`)
	})
}

func TestPagesHaveAStrictPolicyAndNeedNoToken(t *testing.T) {
	visit(t, func(c *clinic) {
		for path, kind := range map[string]string{"/": "text/html", "/join": "text/html", "/play/client.js": "text/javascript"} {
			page := c.as("").Fetch("GET", path, "")
			equal(c, path, page.Status, http.StatusOK)
			contains(c, "type", page.Header.Get("Content-Type"), kind)
			equal(c, "sniffing", page.Header.Get("X-Content-Type-Options"), "nosniff")
			equal(c, "referrer", page.Header.Get("Referrer-Policy"), "no-referrer")
			policy := page.Header.Get("Content-Security-Policy")
			contains(c, "policy", policy, "default-src 'none'")
			contains(c, "policy", policy, "frame-ancestors 'none'")
			rest, named := strings.CutSuffix(policy, "connect-src 'self' ws://192.0.2.1:7480 wss://192.0.2.1:7480")
			rest = regexp.MustCompile(`'sha256-[\w+/]{43}='`).ReplaceAllString(rest, "") // what is written into the page
			if !named || strings.ContainsAny(rest, "*/") || strings.Contains(policy, "unsafe") {
				c.Errorf("the policy lets in other sources: %s", policy)
			}
			equal(c, "asked again", c.Fetch("GET", path, "", "If-None-Match", page.Header.Get("ETag")).Status, http.StatusNotModified)
		}
		secure := c.Fetch("GET", "/join", "", "Sec-Fetch-Dest", "document")
		equal(c, "isolated, for a fine clock", secure.Header.Get("Cross-Origin-Embedder-Policy"), "require-corp")
		for _, path := range []string{"/console/", "/embed.go", "/console/model/quantities.test.js", "/play/../../tokens.json"} {
			equal(c, path, c.Fetch("GET", path, "").Status, http.StatusNotFound)
		}
	})
}

func TestHealthIsOpenAndMetricsCountWithoutNaming(t *testing.T) {
	visit(t, func(c *clinic) {
		equal(c, "health", c.as("").Fetch("GET", "/healthz", "", "Host", "balancer.test").Body, "ok\n")
		c.furnish()
		c.as("").Try("GET /rooms", "")
		c.wait(time.Second)
		metrics := c.Fetch("GET", "/metrics", "").Body
		for _, line := range []string{`antiphase_rooms{phase="playing"} 1`, `antiphase_devices{status="ready"} 2`, `antiphase_refusals_total{code="unauthorized"} 1`} {
			contains(c, "metrics", metrics, line+"\n")
		}
		equal(c, "a room is named", strings.Contains(metrics, c.room), false)
	})
}

func TestLogsHoldNoNotesTokensOrLinksEvenWhenTheDiskFails(t *testing.T) {
	visit(t, func(c *clinic) {
		_, device := c.furnish()
		other := c.colleague("Other")
		c.wait(time.Second)
		c.breakDisk()
		c.refused(c.Try(c.inRoom("POST /notes"), `{"note":"`+secretNote+`"}`), http.StatusInternalServerError, "not_saved")
		c.do("PATCH /settings", `{"hz":0.5}`)
		c.Try(c.inRoom("POST /notes"), `{"note":["`+secretNote+`"]}`)
		c.as(other.Token+"x").Try("GET /rooms", "")
		secrets := []string{secretNote, c.Token, other.Token, c.Code(c.room), device.Heard().Key}
		c.shutDown()
		log, err := os.ReadFile(c.log)
		c.must(err)
		contains(c, "log", string(log), "will not outlast a restart")
		for _, secret := range secrets {
			equal(c, "the log holds "+secret, strings.Contains(string(log), secret), false)
		}
	})
}

// breakDisk puts a file where the owner's folder was, which stops even root from writing.
func (c *clinic) breakDisk() {
	c.Helper()
	c.wait(0)
	folder := account.FolderOf(c.cfg.Folder, account.Owner)
	c.must(os.Rename(folder, folder+" away"))
	c.must(os.WriteFile(folder, nil, 0o600))
}
