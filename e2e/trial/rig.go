//go:build linux

package main

import (
	"log"
	"net"
	"os"
	"slices"
	"strconv"
	"time"

	"antiphase/firmware"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/lab/relay"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testboard"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
	"antiphase/internal/testkit/testunit"
)

// rig is everything that runs during the trial.
type rig struct {
	server  *testroom.Server
	browser *testbrowser.Browser
	room    *testroom.Room
	devices []*device
	// realTime says that the units and the trial itself run at a real-time priority.
	realTime bool
	witness  *witness
}

// device is a unit, a page or a pulser, and its own relay.
type device struct {
	name, id, zone string
	relay          interface {
		Cut()
		Heal()
		Counts() relay.Counts
	}
	unit  *testunit.Unit
	page  *testbrowser.Page
	board *testboard.Board
}

// turns returns what each of the device's outputs began after an instant.
func (d *device) turns(after time.Time) [][]judge.Turn {
	if d.unit != nil {
		turns := d.unit.Lines.Turns(d.zone)
		return [][]judge.Turn{slices.DeleteFunc(turns, func(t judge.Turn) bool { return t.On.Before(after) })}
	}
	if d.board != nil {
		return [][]judge.Turn{judge.InZone(d.zone, d.board.Pulses(), after)}
	}
	return [][]judge.Turn{
		judge.InZone(d.zone, d.page.Pulses(testbrowser.Vibration), after),
		judge.Merge(judge.InZone(d.zone, d.page.Pulses(testbrowser.Audio), after)), // a tone may be scheduled anew, out of turn
	}
}

func buildRig(k *keeper, binary string, seed uint64) *rig {
	key := testunit.NewKey(k)
	udp := freeUDPAddr(k)
	r := &rig{server: testroom.Serve(k, binary, "--units", udp, "--key", key), browser: testbrowser.Start(k)}
	r.room = r.server.Room()
	for i, zone := range []string{"left", "right"} {
		link, err := relay.NewUDP(udp, linkmodel.WiFi(), 4*seed+uint64(i))
		testkit.Check(k, err)
		k.Cleanup(link.Close)
		drift := strconv.Itoa([]int{169, -20}[i])
		u := testunit.Start(k, binary, "unit", "--zone", zone, "--key", key, "--peer", link.Addr(), "--test-drift-ppm="+drift)
		r.admit(&device{name: "unit-" + zone, zone: zone, relay: link, unit: u})
	}
	for i, zone := range []string{"left", "right"} {
		link, err := relay.NewTCP(r.server.Addr, linkmodel.WiFi(), 4*seed+2+uint64(i))
		testkit.Check(k, err)
		k.Cleanup(link.Close)
		page := r.browser.Open(r.room.Link(link.Addr()), testbrowser.Options{Phone: true})
		for _, step := range []string{"#ready", "#open-settings"} {
			page.Click(step)
		}
		page.Fill("[name=sound]", "tone")
		page.Click("#open-settings")
		r.admit(&device{name: "page-" + zone, zone: zone, relay: link, page: page})
	}
	for i, zone := range []string{"left", "right"} {
		r.admit(r.pulser(k, zone, testboard.Config{Serial: i, Seed: seed, PPM: []int{-20, 169}[i]}, ^(2*seed + uint64(i))))
	}
	// Only now, or Chromium and the server would inherit it.
	r.realTime = hurry(os.Getpid(), 10) && hurry(r.devices[0].unit.Process.Pid, 20) && hurry(r.devices[1].unit.Process.Pid, 20)
	r.witness = watchCores()
	time.Sleep(2 * time.Second) // the pages' own trial pulses are not part of the session
	return r
}

// pulser runs the firmware on a modelled board, whose bytes take the way that a client's page would give them.
func (r *rig) pulser(k *keeper, zone string, cfg testboard.Config, seed uint64) *device {
	link, err := relay.NewTCP(r.server.Addr, linkmodel.WiFi(), seed)
	testkit.Check(k, err)
	k.Cleanup(link.Close)
	board := testboard.NewChip(k, testboard.Options{HeapKB: 120}, firmware.Choices{Zone: zone}).PowerOn(cfg) // the model lives in it too
	k.Cleanup(func() { board.PowerOff() })
	time.Sleep(time.Second)
	board.Press(3200 * time.Millisecond) // lets a new host in
	time.Sleep(time.Second)              // once it has changed radios
	board.Pipe(testroom.Client{TB: k, Base: "http://" + link.Addr()}.Dial("/pulser"), testroom.Fields{"code": r.room.Code(r.room.ID)})
	return &device{name: "pulser-" + zone, zone: zone, relay: link, board: board}
}

func (r *rig) admit(d *device) {
	d.id = r.room.Admit(d.zone)
	r.devices = append(r.devices, d)
	log.Printf("%s is ready", d.name)
}

// arrange gives each side a unit, a page and a pulser. With four zones the pages have two of their own.
func (r *rig) arrange(zones int) {
	r.room.Do("PATCH", "/settings", testroom.Fields{"zones": zones})
	for i, d := range r.devices {
		d.zone = []string{"left", "right", "left2", "right2"}[i%zones]
		r.room.Do("PATCH", "/devices/"+d.id, testroom.Fields{"zones": []string{d.zone}})
		r.room.AwaitStatus(d.id, "ready")
	}
}

func freeUDPAddr(k *keeper) string {
	socket, err := net.ListenPacket("udp", "127.0.0.1:0")
	testkit.Check(k, err)
	defer socket.Close()
	return socket.LocalAddr().String()
}
