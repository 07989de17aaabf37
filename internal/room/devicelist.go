package room

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
)

// keepLostFor is how long a lost device keeps its place and its zone.
const keepLostFor = 30 * time.Minute

// deviceList is the devices of a room.
type deviceList struct {
	*driver
	all      []*entry // in order of admission, or of arrival while waiting
	numbered int      // devices so far
}

func (l *deviceList) add(dev device.Device, name string) *entry {
	l.numbered++
	d := &entry{driver: l.driver, Device: dev, id: fmt.Sprint("d", l.numbered), setup: setup{choice: ZoneChoice{auto: true}}, leftAt: l.now}
	d.name = l.vacantName(cmp.Or(fmt.Sprintf("%.*s", MaxName, TidyName(name)), fmt.Sprint("Device ", l.numbered)))
	l.all = append(l.all, d)
	return d
}

// vacantName tells two phones of one make apart, on the screen and in the record.
func (l *deviceList) vacantName(base string) string {
	name := base
	for n := 2; l.named(name) != nil; n++ {
		name = fmt.Sprintf("%.*s %d", MaxName-3, base, n)
	}
	return name
}

func (l *deviceList) named(name string) *entry {
	return l.find(func(d *entry) bool { return d.name == name })
}

// adopt adds a device that was admitted elsewhere. It keeps its name, even if another must give that up.
func (l *deviceList) adopt(dev device.Device, s setup) *entry {
	if namesake := l.named(s.name); namesake != nil && namesake.office == "" {
		namesake.name = l.vacantName(s.name)
	}
	d := l.add(dev, s.name)
	d.setup, d.admitted, d.run, l.changed = s, true, l.newBoot(), true
	return d
}

func (l *deviceList) remove(d *entry) {
	l.all = slices.DeleteFunc(l.all, func(other *entry) bool { return other == d })
}

func (l *deviceList) find(match func(*entry) bool) *entry {
	if i := slices.IndexFunc(l.all, match); i >= 0 {
		return l.all[i]
	}
	return nil
}

func (l *deviceList) withBoot(boot wire.Boot) *entry {
	return l.find(func(d *entry) bool { return boot != 0 && d.run == boot })
}

func (l *deviceList) withID(id string) *entry {
	return l.find(func(d *entry) bool { return d.id == id })
}

func (l *deviceList) count(admitted bool) (n int) {
	for _, d := range l.all {
		if d.admitted == admitted {
			n++
		}
	}
	return n
}

func (l *deviceList) nameOf(boot wire.Boot) (name, zones string) {
	if d := l.withBoot(boot); d != nil && d.admitted {
		return d.name, strings.Join(d.zones.Names(), "+")
	}
	return "", ""
}

// stopShown lets a device know that the therapist has been shown the notice of its stop.
func (l *deviceList) stopShown(notice int) {
	for _, d := range l.all {
		d.StopShown(notice)
	}
}

// placeOf returns the place that a device had before it restarted. Two devices may share
// an identity, as cloned cards do, so that alone gives only a place that is vacant.
func (l *deviceList) placeOf(dev device.Device) *entry {
	same := func(d *entry) bool {
		return d.Identity() == dev.Identity() || d.office == device.Fingerprint(dev.Identity())
	}
	return cmp.Or(
		l.find(func(d *entry) bool { return same(d) && dev.Replaces(d.run) }),
		l.find(func(d *entry) bool { return same(d) && d.admitted && !d.connected() && !d.Member().InSet }),
	)
}

// restorePlaces gives a waiting device its place once that has turned out to be vacant.
func (l *deviceList) restorePlaces() {
	for _, waiting := range l.all {
		if waiting.admitted || waiting.Member().State != clock.Synced {
			continue
		}
		if d := l.placeOf(waiting.Device); d != nil {
			l.remove(waiting)
			d.drop()
			d.beginRun(waiting.run)
			d.Device, d.assigned = waiting.Device, assignment{}
			return
		}
	}
}

// overdue returns a device that has been gone for too long, or nil.
func (l *deviceList) overdue() *entry {
	for _, d := range l.all {
		if d.office != "" || d.shown.connected || d.connected() {
			continue
		}
		patience := keepLostFor
		switch {
		case !d.admitted:
			patience = 0
		case d.Traits().Console: // long enough for a reload
			patience = l.options.Holdover()
		}
		_, unconfirmed := d.silentBy()
		if l.passed(d.leftAt.Add(patience)) && !unconfirmed && !d.Member().InSet && !d.Condition().Attached {
			return d
		}
	}
	return nil
}
