package room

import (
	"antiphase/internal/device"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

var errSettled = problem.Define("device.settled", problem.OutOfRange, "a pulser is the office's when the therapist connects it, and the client's when they do").In("office")

// pulserKey gives no right, since anyone in radio range may learn a pulser's ID.
func pulserKey(id string) string { return "pulser." + id }

// AdoptPulser makes a pulser one of the office's, which must be in this room, unless it is already. It is stored first.
func (r *Room) AdoptPulser(id string, hello standin.Message) error {
	side, _ := zonesNamed(hello.Zones) // its adapter has named it
	b := Belonging{Fingerprint: device.Fingerprint(pulserKey(id)), Kind: device.Pulser, Purpose: device.Hand, Zones: ZoneChoice{zones: side}}
	var all []Belonging
	err := r.command(func() error {
		switch {
		case r.devices.find(func(d *entry) bool { return d.office == b.Fingerprint }) != nil:
		case r.devices.count(true) >= MaxDevices:
			return errFull.Under(problem.Full)
		default:
			b.Name = r.devices.vacantName(hello.Name)
			all = append(r.devices.belongings(nil), b)
		}
		return nil
	})
	if all != nil && r.cfg.Keep != nil {
		err = r.cfg.Keep(all)
	}
	if all != nil && err == nil {
		r.Expect([]Belonging{b})
	}
	return err
}

// JoinPulser takes in a pulser that has been adopted.
func (r *Room) JoinPulser(id string, hello standin.Message, s browser.Socket) (*Visit, error) {
	return r.receive(hello, s, func() (*tab, error) {
		t, err := r.officeTab(browser.Config{Key: pulserKey(id), Keyless: true})
		if err == nil && t.page.RunOf(hello) != t.run {
			r.silent(t.run) // a chip has one boot at a time, and a reset ends its pulses
		}
		return t, err
	})
}

// Running reports whether a set is under way.
func (r *Room) Running() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.running()
}
