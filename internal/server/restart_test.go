package server_test

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/coder/websocket"

	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/server"
	"antiphase/internal/server/account"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

func TestAfterAShutdownDevicesAreSilentComeBackAndWait(t *testing.T) {
	visit(t, func(c *clinic) {
		link := c.byLink()
		left, right := c.pair()
		c.do("PATCH", `{"name":"Tuesday","holdover_seconds":30}`)
		c.do("POST /start", `{"duty":100}`)
		c.wait(3 * time.Second)
		asked := time.Now()
		c.shutDown()
		equal(c, "what a device is told", left.Heard().Bye, "restarting")
		c.boot()
		c.connect(right, link) // the other way round
		c.connect(left, link)
		c.wait(time.Second)
		c.silentSince(asked)
		state := c.state()
		equal(c, "options", fmt.Sprint(state.Name, state.Options, state.Recording), "Tuesday{20 30} true")
		equal(c, "why no set can start", state.Blocked.Code, problem.ZoneEmpty)
		equal(c, "the zone that comes back", c.Admit(c.room, "R", "").Zones[0], "right")
		c.Admit(c.room, "L", "")
		c.playsASet()
	})
}

func TestAfterACrashADeviceThatComesBackFallsSilentAndOldLeasesAreWaitedOut(t *testing.T) {
	visit(t, func(c *clinic) {
		link := c.byLink()
		left, right := c.pair()
		c.do("PATCH", `{"holdover_seconds":20}`)
		c.do("POST /start", `{"duty":100,"passes":0}`)
		c.wait(3 * time.Second)
		c.crash()
		c.boot()
		c.connect(left, link) // the right stays away, and plays on
		c.wait(time.Second)
		equal(c, "cues that it still holds", left.Heard().Cues, 0)
		c.Admit(c.room, "L", `{"zones":"both"}`)
		refusal := c.refused(c.Try(c.inRoom("POST /start"), ""), http.StatusConflict, problem.NotSilent)
		before := len(right.Pulses())
		c.wait(time.Duration(refusal.RetryMS) * time.Millisecond)
		if len(right.Pulses()) < before+5 {
			c.Error("the right did not play on, so this shows nothing")
		}
		c.playsASet()
	})
}

func TestAShutdownThatADeviceDidNotConfirmCountsAsACrash(t *testing.T) {
	visit(t, func(c *clinic) {
		_, right := c.pair()
		c.do("POST /start", "")
		c.wait(2 * time.Second)
		c.must(right.conn.CloseNow())
		c.shutDown()
		c.boot()
		equal(c, "why no set can start", c.state().Blocked.Code, problem.NotSilent)
	})
}

func TestALongerHoldoverThatCannotBeSavedIsNotTaken(t *testing.T) {
	visit(t, func(c *clinic) {
		c.breakDisk()
		c.refused(c.Try(c.inRoom("PATCH"), `{"holdover_seconds":60}`), http.StatusInternalServerError, "not_saved")
		equal(c, "holdover", c.state().HoldoverSeconds, 10)
	})
}

func TestABrokenDiskIsShownAndDelaysNoSet(t *testing.T) {
	visit(t, func(c *clinic) {
		c.pair()
		c.breakDisk()
		c.playsASet()
		var codes []room.NoticeCode
		for _, n := range c.state().Notices {
			codes = append(codes, n.Code)
		}
		equal(c, "notices", fmt.Sprint(slices.Sorted(slices.Values(codes))), "[not_saved record_failed]")
		folder := account.FolderOf(c.cfg.Folder, account.Owner)
		c.must(cmp.Or(os.Remove(folder), os.Rename(folder+" away", folder)))
		c.wait(6 * time.Second)
		equal(c, "notices once it is mended", len(c.state().Notices), 0)
	})
}

func TestARoomIsNotClosedWhileADeviceMayBePlaying(t *testing.T) {
	visit(t, func(c *clinic) {
		left, right := c.pair()
		link, console := c.byLink(), c.Attend(c.room)
		c.do("POST /start", "")
		c.wait(2 * time.Second)
		c.must(right.conn.CloseNow())
		equal(c, "who holds it open", c.refused(c.Try(c.inRoom("DELETE"), ""), http.StatusConflict, problem.NotSilent).Devices[0], right.id)
		c.connect(right, link)
		c.Call(c.inRoom("DELETE"), "")
		c.wait(time.Second)
		_, refusal := console.Last()
		equal(c, "the console", refusal, problem.NotFound)
		equal(c, "a device", left.Heard().Bye, "removed")
		equal(c, "its link", c.knock("late", link).Heard().Bye, "bad_link")
	})
}

func TestASetFromAConsoleStopsWithoutOneAndASetFromAScriptDoesNot(t *testing.T) {
	visit(t, func(c *clinic) {
		c.pair()
		c.do("POST /start", `{"passes":30}`)
		c.wait(31 * time.Second)
		equal(c, "a script's set", c.state().Set.Ended, room.Completed)

		console := c.Attend(c.room)
		c.wait(time.Second)
		c.do("POST /start", `{"passes":0}`)
		c.wait(30 * time.Second)
		c.must(console.Conn.Close(websocket.StatusGoingAway, ""))
		c.wait(9900 * time.Millisecond)
		equal(c, "phase", c.state().Phase, room.Playing)
		c.wait(200 * time.Millisecond)
		equal(c, "a console's set", c.state().Set.Ended, room.ConsoleLost)

		c.wait(time.Minute)
		c.Fetch("POST", "/api/v1/rooms/"+c.room+"/start", "", "Origin", c.Base)
		c.wait(9900 * time.Millisecond)
		equal(c, "phase", c.state().Phase, room.Playing)
		c.wait(200 * time.Millisecond)
		equal(c, "that of a console whose socket was down", c.state().Set.Ended, room.ConsoleLost)
	})
}

func TestEveryConsoleShowsTheSameLiveState(t *testing.T) {
	visit(t, func(c *clinic) {
		c.pair()
		first := c.Attend(c.room)
		c.do("POST /start", `{"hz":2}`)
		c.wait(3 * time.Second)
		second := c.Attend(c.room)
		for range 8 {
			c.wait(370 * time.Millisecond)
			for _, console := range []*testroom.Console{first, second} {
				shown, _ := console.Last()
				equal(c, "passes", shown.Set.Passes, c.state().Set.Passes)
			}
		}
	})
}

func TestOnlyThePagesOwnWordCountsAsAPromiseOfSilence(t *testing.T) {
	for closed, want := range map[websocket.CloseError]room.Phase{
		{Code: 1000, Reason: "silent"}: room.Idle, {Code: 1000}: room.Stopping, {Code: 1001}: room.Stopping,
	} {
		visit(t, func(c *clinic) {
			left, _ := c.pair()
			c.do("POST /start", "")
			c.wait(2 * time.Second)
			left.Silence()
			c.must(left.conn.Close(closed.Code, closed.Reason))
			c.do("POST /stop", "")
			c.wait(time.Second)
			equal(c, "phase after "+closed.Error(), c.state().Phase, want)
		})
	}
}

func TestAReplacedPageThatDoesNotCloseIsNotTakenForSilent(t *testing.T) {
	visit(t, func(c *clinic) {
		left, _ := c.pair() // like a frozen page, it leaves the closing to its WebSocket library
		c.do("POST /start", "")
		c.wait(2 * time.Second)
		c.knock("L", testroom.Fields{"key": left.Heard().Key})
		equal(c, "the old page", left.Heard().Bye, "replaced")
		c.do("POST /stop", "")
		c.wait(time.Second)
		equal(c, "phase", c.state().Phase, room.Stopping)
		c.must(left.conn.Close(websocket.StatusNormalClosure, "silent"))
		c.wait(100 * time.Millisecond)
		equal(c, "phase once it has closed", c.state().Phase, room.Idle)
	})
}

func folderWithRooms(t *testing.T, content []byte) (folder, path string) {
	folder = t.TempDir()
	path = filepath.Join(account.FolderOf(folder, account.Owner), "rooms.json")
	if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, content, 0o600) != nil {
		t.Fatal("cannot write", path)
	}
	return folder, path
}

func TestTheFrozenRoomsFileIsMigratedOnce(t *testing.T) {
	folder, path := folderWithRooms(t, []byte(read(t, "testdata/rooms-v1.json")))
	visitWith(t, server.Config{Folder: folder}, func(c *clinic) {
		migrated := read(c.T, path)
		contains(c, "file", migrated, `"version": 2`)
		c.shutDown()
		c.boot()
		state := c.do("PATCH", "")
		equal(c, "room", c.room, "aypk37spzznb")
		equal(c, "link", c.Code(c.room), "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
		equal(c, "options", fmt.Sprint(state.Name, state.Options, state.Recording), "Tuesday{50 15} false")
		equal(c, "file", read(c.T, path), migrated)
	})
}

func TestTheFrozenRoomsFileKeepsItsScene(t *testing.T) {
	folder, _ := folderWithRooms(t, []byte(read(t, "testdata/rooms-v1-scene.json")))
	visitWith(t, server.Config{Folder: folder}, func(c *clinic) {
		c.shutDown()
		c.boot()
		state := c.do("PATCH", "")
		equal(c, "kept", fmt.Sprint(state.Settings.Hz, state.Scene.Sound, state.ConsoleMinutes), "1.5chime20")
	})
}

func TestARoomsFileThatIsNewerOrDamagedIsToldToItsTherapistAloneAndLeftAlone(t *testing.T) {
	for content, cause := range map[string]string{
		`{"format":"antiphase-rooms","version":3}`: "newer Antiphase",
		"":                                 "damaged",
		`{"format":"antiphase-rooms","ver`: "damaged",
		`{"format":"antiphase-rooms","version":1,"rooms":[{"id":"a","code":""}]}`: "a code of its own",
	} {
		folder, path := folderWithRooms(t, []byte(content))
		visitWith(t, server.Config{Folder: t.TempDir()}, func(c *clinic) {
			c.shutDown()
			c.cfg.Folder = folder
			c.must(os.Mkdir(account.FolderOf(folder, account.IDOf("Other")), 0o700))
			c.boot()
			for _, route := range []string{"GET /rooms", "POST /rooms"} {
				told := c.refused(c.Try(route, ""), http.StatusBadRequest, "bad_file").Message
				contains(c, "error", told, path)
				contains(c, "error", told, cause)
			}
			c.colleague("Other").FirstRoom()
			equal(c, "file", read(c.T, path), content)
			c.must(os.WriteFile(path, []byte("\ufeff"+read(c.T, "testdata/rooms-v1.json")), 0o600))
			equal(c, "once it is mended, with a byte-order mark", c.FirstRoom(), "aypk37spzznb")
		})
	}
}

func TestATherapistsFolderMayBeALinkAndACopyOfItIsNobodys(t *testing.T) {
	folder, path := folderWithRooms(t, []byte(read(t, "testdata/rooms-v1.json")))
	own, drive := filepath.Dir(path), filepath.Join(t.TempDir(), "drive")
	for _, name := range []string{"owner copy", "Copy of owner"} {
		testkit.Check(t, os.CopyFS(account.FolderOf(folder, name), os.DirFS(own)))
	}
	testkit.Check(t, errors.Join(os.Rename(own, drive), os.Symlink(drive, own)))
	visitWith(t, server.Config{Folder: folder}, func(c *clinic) {
		equal(c, "room", c.room, "aypk37spzznb")
		c.shutDown()
		c.must(os.Rename(drive, drive+" away"))
		c.boot()
		contains(c, "while its drive is away", c.Try("GET /rooms", "").Body, "connect its drive")
		c.must(os.Rename(drive+" away", drive))
		equal(c, "once it is back", c.FirstRoom(), "aypk37spzznb")
	})
}
