package server_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/room"
	"antiphase/internal/server/account"
	"antiphase/internal/testkit/testroom"
)

func (c *clinic) buzzers() (left, right *phone) {
	c.Helper()
	left, right = c.knock("L", c.byLink()), c.knock("R", c.byLink())
	left.id = c.Admit(c.room, "L", `{"purpose":"hand","zones":"left","office":true}`).ID
	right.id = c.Admit(c.room, "R", `{"purpose":"hand","zones":"right","office":true}`).ID
	return left, right
}

func (c *clinic) therapistsFile(name string) string {
	return filepath.Join(account.FolderOf(c.cfg.Folder, account.Owner), name)
}

func (c *clinic) devicesIn(id string) string {
	c.Helper()
	var state office.State
	c.Call("GET /rooms/"+id, "", &state)
	var all []string
	for _, d := range state.Devices {
		all = append(all, fmt.Sprint(d.Name, " ", strings.Join(d.Zones, "+"), " ", d.Status))
	}
	return strings.Join(all, ", ")
}

func TestOfficeDevicesFollowTheClientOnTheirConnectionsAndHoldNothingOfAny(t *testing.T) {
	visit(t, func(c *clinic) {
		first := c.newClient("Ada Byron")
		c.room = first
		code := c.Code(first)
		left, _ := c.buzzers()
		c.do("POST /swap", "")
		c.playsASet()
		c.do("POST /session/end", `{"release":true}`)
		c.wait(time.Second)
		visit := left.Heard().Visit

		c.room = c.newClient("B")
		c.knock("L", c.byLink())
		c.do("POST /units", "")
		c.wait(500 * time.Millisecond)
		equal(c, "the next client's", c.devicesIn(c.room), "L 2  waiting, L right ready, R left ready")
		equal(c, "the first client's", c.devicesIn(first), "")
		heard := left.Heard()
		equal(c, "what the page is told", fmt.Sprint(heard.Office, heard.Bye, heard.Visit != visit, " ", heard.Forget), "truetrue choices")
		c.playsASet()
		equal(c, "the count", c.state().Set.Played["left"], 3)

		kept := read(c.T, c.therapistsFile("devices.json"))
		for _, secret := range []string{first, c.room, code, "Ada", strings.TrimPrefix(heard.Key, "office.")} {
			equal(c, "the file has "+secret, strings.Contains(kept, secret), false)
		}
		equal(c, "whose the key is", room.IDInKey(heard.Key), "office")
	})
}

func TestOfficeDevicesComeBackAfterARestartOfEitherEndWithNoLink(t *testing.T) {
	visit(t, func(c *clinic) {
		left, right := c.buzzers()
		c.do("PATCH /devices/"+right.id, `{"name":"Blue"}`)
		c.room = c.newClient("B")
		c.do("POST /units", "")
		c.crash()
		c.boot()
		c.wait(time.Hour)
		equal(c, "before they are back", c.devicesIn(c.room), "L left lost, Blue right lost")
		c.connect(left, nil)
		c.knock("restarted", testroom.Fields{"key": right.Heard().Key})
		c.wait(2 * time.Second)
		equal(c, "after", c.devicesIn(c.room), "L left ready, Blue right ready")
		c.playsASet()
		equal(c, "a guessed key", c.knock("stranger", testroom.Fields{"key": "office.GUESS"}).Heard().Bye, "bad_link")
	})
}

func TestOfficeDevicesWithNoPurposeKeepTheSidesThatTheyWereDealt(t *testing.T) {
	visit(t, func(c *clinic) {
		left, right := c.knock("L", c.byLink()), c.knock("R", c.byLink())
		c.Admit(c.room, "L", `{"office":true}`)
		c.Admit(c.room, "R", `{"office":true}`)
		c.do("POST /swap", "")
		c.crash()
		c.boot()
		c.connect(right, nil)
		c.connect(left, nil)
		c.wait(2 * time.Second)
		equal(c, "sides", c.devicesIn(c.room), "L right ready, R left ready")
	})
}

func TestAnOfficeDeviceOutOfReachMovesOnlyOnceItIsSilentEvenAcrossACrash(t *testing.T) {
	for _, crash := range []bool{false, true} {
		visit(t, func(c *clinic) {
			left, right := c.buzzers()
			next := c.newClient("B")
			c.do("POST /start", `{"passes":0}`)
			c.wait(2 * time.Second)
			c.refused(c.Try("POST /rooms/"+next+"/units", ""), http.StatusConflict, problem.SetRunning)
			if crash {
				c.crash()
				c.boot()
				c.connect(left, nil)
			} else {
				c.must(right.conn.CloseNow())
				c.do("POST /stop", "")
			}
			c.wait(time.Second)
			refusal := c.refused(c.Try("POST /rooms/"+next+"/units", ""), http.StatusConflict, problem.NotSilent)
			c.wait(time.Duration(refusal.RetryMS) * time.Millisecond)
			c.room = next
			c.do("POST /units", "")
			moved := time.Now()
			c.wait(5 * time.Second)
			c.silentSince(moved)
			equal(c, "the next client's", c.devicesIn(next), "L left ready, R right lost")
			c.connect(right, nil)
			c.wait(2 * time.Second)
			c.playsASet()
		})
	}
}

func TestAStopOnAnOfficeDeviceIsNotLostByAMove(t *testing.T) {
	visit(t, func(c *clinic) {
		left, right := c.buzzers()
		first, next := c.room, c.newClient("B")
		c.do("POST /start", `{"passes":0}`)
		c.wait(2 * time.Second)
		c.must(right.conn.CloseNow())
		right.Stop() // which reaches nobody
		left.Stop()
		c.wait(11 * time.Second)
		c.room = next
		c.do("POST /units", "")
		c.refused(c.Fetch("POST", "/api/v1/rooms/"+first+"/start", "", "Origin", c.Base), http.StatusConflict, problem.Held)
		c.connect(right, nil)
		c.wait(time.Second)
		equal(c, "the late stop", c.state().Notices[0].Code, room.ClientStop)
	})
}

func TestOfficeDevicesOutlastTheirClientAndAreForgottenOnlyByHand(t *testing.T) {
	visit(t, func(c *clinic) {
		home := c.room
		c.room = c.newClient("Brief")
		left, right := c.buzzers()
		c.Call("DELETE /rooms/"+c.room, "")
		c.wait(time.Second)
		equal(c, "the page is told", left.Heard().Bye, "restarting")
		c.room = home
		c.connect(left, nil)
		c.connect(right, nil)
		c.wait(2 * time.Second)
		c.playsASet()

		devices, key := c.state().Devices, right.Heard().Key
		c.do("DELETE /devices/"+devices[0].ID, "")
		c.do("PATCH /devices/"+devices[1].ID, `{"office":false}`)
		c.wait(time.Second)
		equal(c, "whose the key is now", room.IDInKey(right.Heard().Key), home)
		c.crash()
		c.boot()
		equal(c, "after a restart", c.devicesIn(home), "")
		equal(c, "the old key", c.knock("R", testroom.Fields{"key": key}).Heard().Bye, "bad_link")
	})
}

func TestAChangeToOfficeDevicesThatCannotBeStoredIsNotMade(t *testing.T) {
	visit(t, func(c *clinic) {
		left, _ := c.buzzers()
		next := c.newClient("B")
		c.knock("third", c.byLink())
		file := c.therapistsFile("devices.json")
		c.must(os.Remove(file))
		c.must(os.MkdirAll(filepath.Join(file, "in the way"), 0o700))
		for route, body := range map[string]string{
			"POST /rooms/" + next + "/units": "", c.inRoom("POST /swap"): "", c.inRoom("DELETE /devices/" + left.id): "",
			c.inRoom("POST /devices/d3/admit"): `{"office":true}`,
		} {
			c.refused(c.Try(route, body), http.StatusInternalServerError, problem.NotSaved)
		}
		equal(c, "devices", c.devicesIn(c.room), "L left ready, R right ready, third  waiting")
		c.playsASet()
		c.Admit(c.room, "third", "")
	})
}

func TestTheFrozenFileOfDevicesOpensAndADamagedOneIsLeftAlone(t *testing.T) {
	sample := read(t, "testdata/devices-v1.json")
	visit(t, func(c *clinic) {
		restartWith := func(content string) {
			c.shutDown()
			c.must(os.WriteFile(c.therapistsFile("devices.json"), []byte(content), 0o600))
			c.boot()
		}
		restartWith(sample)
		c.knock("A", testroom.Fields{"key": "office.LEFT"})
		c.knock("B", testroom.Fields{"key": "office.RIGHT"})
		c.wait(2 * time.Second)
		equal(c, "devices", c.devicesIn(c.room), "Left buzzer left ready, Old phone right ready")

		damaged := strings.Replace(sample, `"left"`, `"left","right"`, 1)
		restartWith(damaged)
		c.knock("C", c.byLink())
		c.refused(c.Try(c.inRoom("POST /devices/d1/admit"), `{"office":true}`), http.StatusBadRequest, problem.BadFile)
		c.refused(c.Try("GET /units", ""), http.StatusBadRequest, problem.BadFile)
		c.Admit(c.room, "C", "")
		equal(c, "the file", read(c.T, c.therapistsFile("devices.json")), damaged)
	})
}
