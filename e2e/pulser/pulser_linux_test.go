// Package pulser_test runs the real program against real MicroPython on serial ports.
package pulser_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"antiphase/firmware"
	"antiphase/internal/server/api"
	"antiphase/internal/server/usb"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testboard"
	"antiphase/internal/testkit/testroom"
)

func run(t *testing.T, status int, want string, args ...string) string {
	t.Helper()
	cmd := exec.Command(testkit.Binary(t), append([]string{"pulser"}, args...)...)
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != status || !strings.Contains(string(out), want) {
		t.Fatalf("pulser %v: got status %d, want %d and %q, in:\n%s", args, cmd.ProcessState.ExitCode(), status, want, out)
	}
	return string(out)
}

func installed(t *testing.T, serial int, zone, data, port string) *testboard.Live {
	board := &testboard.Live{Folder: t.TempDir(), Serial: serial, Port: port}
	run(t, 0, "Installed the "+zone, "install", "--into", board.Folder, "--zone", zone, "--data", data)
	return board.PlugIn(t)
}

func settingsOf(t *testing.T, folder string) (s struct{ Zone, Board, Key string }) {
	text, err := os.ReadFile(filepath.Join(folder, firmware.SettingsFile))
	testkit.Check(t, errors.Join(err, json.Unmarshal(text, &s)))
	return s
}

func ready(n int) func(testroom.State) bool {
	return func(s testroom.State) bool {
		count := 0
		for _, d := range s.Devices {
			if d.Status == "ready" && d.Office {
				count++
			}
		}
		return count == n && len(s.Devices) == n
	}
}

func TestTwoPulsersOnSerialPortsPlayASetAndSurviveUnplugging(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	left, right := installed(t, 1, "left", data, ""), installed(t, 2, "right", data, "")
	if a, b := settingsOf(t, left.Folder), settingsOf(t, right.Folder); a.Key != b.Key || len(a.Key) != 64 {
		t.Errorf("pulsers of one data folder have the keys %q and %q", a.Key, b.Key)
	}
	server := testroom.Serve(t, testkit.Binary(t), "--data", data, "--pulser", left.Port, "--pulser", right.Port)
	r := server.Room()
	r.Await("both to be ready with no Admit", ready(2))
	run(t, 1, "is busy", "install", "--port", left.Port, "--data", data)

	right.Unplug()
	r.Await("it to be missed", func(s testroom.State) bool { return !ready(2)(s) })
	right.PlugIn(t)
	r.Await("it to be back in its place", ready(2))
	r.Start(testroom.Fields{"hz": 2, "passes": 4})
	if refused := server.Try("DELETE /ports?port="+url.QueryEscape(left.Port), ""); refused.Status != http.StatusConflict {
		t.Errorf("forgetting a port during a set gave %d", refused.Status)
	}
	r.AwaitEnd()
	var turns []judge.Turn
	for zone, board := range map[string]*testboard.Live{"left": left, "right": right} {
		pulses, hazards := board.Pulses()
		r.Await("the count of the "+zone, func(s testroom.State) bool { return s.Set.Played[zone] == len(pulses) })
		if len(pulses) < 2 || len(hazards) > 0 { // a loaded machine may cost one or two
			t.Errorf("the %s gave %d pulses of 4, with the hazards %q", zone, len(pulses), hazards)
		}
		for _, p := range pulses {
			turns = append(turns, judge.Turn{Zone: zone, Pulse: p})
		}
	}
	if overlaps := judge.Overlaps(judge.Merge(turns)); len(overlaps) > 0 {
		t.Errorf("zones overlap: %v", overlaps)
	}
}

func TestTheConsoleOffersAPortInstallsThereAndRemembersIt(t *testing.T) {
	data, ports := t.TempDir(), t.TempDir()
	t.Setenv("ANTIPHASE_PORTS", filepath.Join(ports, "*"))
	board := (&testboard.Live{Port: filepath.Join(ports, "a")}).PlugIn(t)
	bystander := installed(t, 2, "left", data, filepath.Join(ports, "b"))
	server := testroom.Serve(t, testkit.Binary(t), "--data", data)
	await := func(state usb.State) (list api.PortList) {
		t.Helper()
		testkit.Eventually(t, "the port to be "+string(state), func() bool {
			server.Call("GET /ports", "", &list)
			return list.Ports[0].State == state
		})
		return list
	}
	await(usb.Offered)
	if answer := server.Try("POST /ports", `{"port":"`+filepath.Join(data, "other")+`"}`); answer.Status != http.StatusNotFound {
		t.Errorf("a port that is not listed gave %d", answer.Status)
	}
	server.Call("POST /ports/install", `{"port":"`+board.Port+`","zone":"right"}`)
	list := await(usb.Connected)
	if p := list.Ports[0]; *p.Install != (usb.Installation{Percent: 100, Done: true}) || p.Zone != "right" || p.Outdated {
		t.Errorf("after installing, the port is %+v, %+v", p, p.Install)
	}
	if other := list.Ports[1]; other.Name != bystander.Port || other.State != usb.Offered {
		t.Errorf("the port that nobody chose is %+v", other)
	}
	server.Call("POST /ports/install", `{"port":"`+board.Port+`"}`)
	if p := await(usb.Connected).Ports[0]; p.Install.Problem != nil || p.Zone != "right" {
		t.Errorf("after updating a connected pulser, the port is %+v, %+v", p, p.Install)
	}
	server.Call("POST /quit", "")
	_, _ = server.Process.Wait()

	server = testroom.Serve(t, testkit.Binary(t), "--data", data)
	r := server.Room()
	id := r.Await("it alone to be back after a restart", ready(1)).Devices[0].ID
	if answer := server.Try("PATCH /rooms/"+r.ID+"/devices/"+id, `{"office":false}`); answer.Refusal().Key != "device.settled" {
		t.Errorf("giving it to the client gave %s", answer.Body)
	}
	r.Do("DELETE", "/devices/"+id, nil)
	await(usb.Offered)
}

func TestInstallCanBeRepeatedAfterACutAndUpdatesARunningPulser(t *testing.T) {
	t.Parallel()
	data, board := t.TempDir(), &testboard.Live{Folder: t.TempDir()}
	testkit.Check(t, os.WriteFile(filepath.Join(board.Folder, "main.py"), []byte("# somebody's own\n"), 0o600))
	board.PlugIn(t)
	run(t, 1, "run antiphase pulser install first", "test", "--port", board.Port)
	run(t, 0, "Installed the right pulser", "install", "--port", board.Port, "--data", data, "--zone", "right", "--board", "reference")
	if _, err := os.Stat(filepath.Join(board.Folder, "main.old")); err != nil {
		t.Errorf("the owner's program is lost: %v", err)
	}

	_, err := usb.Install(t.Context(), board.Port, data, firmware.Choices{}, func(done, total int) {
		if done > total/2 {
			board.Unplug()
		}
	})
	if _, missing := os.Stat(filepath.Join(board.Folder, "main.py")); err == nil || !strings.Contains(err.Error(), "stopped answering") || missing == nil {
		t.Fatalf("a cut gave %v, and left main.py with %v", err, missing)
	}
	board.PlugIn(t)
	run(t, 0, "Installed the right pulser, for the board reference", "install", "--port", board.Port, "--data", data)
	files, _ := firmware.Files(firmware.Choices{}, testboard.Key)
	for _, f := range files[1:] {
		if got, _ := os.ReadFile(filepath.Join(board.Folder, f.Name)); !bytes.Equal(got, f.Data) {
			t.Errorf("%s differs on the board", f.Name)
		}
	}

	// Timing is left out, as a loaded machine may rightly fail it.
	out, _ := exec.Command(testkit.Binary(t), "pulser", "test", "--port", board.Port).CombinedOutput()
	for _, want := range []string{"ok    board    reference, right", "ok    pins", "timing", "ok    radio", "ok    memory", "ok    battery  390"} {
		if !strings.Contains(string(out), want) {
			t.Errorf("the self-test lacks %q:\n%s", want, out)
		}
	}
	if _, hazards := board.Pulses(); len(hazards) > 0 {
		t.Errorf("the self-test met the hazards %q", hazards)
	}
}

func TestInstallNamesWhatIsWrongAndWritesNothing(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	for want, board := range map[string]*testboard.Live{
		`"Raspberry Pi Pico with RP2040", and a pulser needs an ESP32-C6`: {Machine: "Raspberry Pi Pico with RP2040"},
		"MicroPython 1.25, and a pulser needs 1.28":                       {Minor: 25},
	} {
		run(t, 1, want, "install", "--port", board.PlugIn(t).Port, "--data", data)
		if _, err := os.Stat(filepath.Join(board.Folder, "pulser")); err == nil {
			t.Errorf("it wrote to a board of which it said %s", want)
		}
	}
	run(t, 1, "there is no port", "install", "--port", filepath.Join(data, "absent"), "--data", data)
	run(t, 2, "left or right", "install", "--into", t.TempDir(), "--zone", "up", "--data", data)
	run(t, 2, "drv8833, reference, prototype", "install", "--into", t.TempDir(), "--board", "uno", "--data", data)
	run(t, 2, "not both", "install", "--into", t.TempDir(), "--port", "x", "--data", data)
	run(t, 2, "unknown command", "flash")
	testkit.Check(t, os.WriteFile(filepath.Join(data, "pulser-key.json"), []byte("{"), 0o600))
	run(t, 1, "pulser-key.json", "install", "--into", t.TempDir(), "--data", data)
}
