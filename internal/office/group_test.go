package office_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"antiphase/internal/room"
)

func TestAClientWhoIsMergedAwayLeavesTheirPlacesInGroupsToTheOther(t *testing.T) {
	work(t, func(w *workday) {
		kept, twin, other := w.client("Ana K."), w.client("Ana"), w.client("Bo")
		for _, rooms := range [][]string{{twin.ID(), other.ID()}, {kept.ID(), twin.ID()}} {
			_, err := w.Groups.Create(rooms)
			w.must(err)
		}
		w.must(kept.Merge(twin.ID()))
		w.restart()
		list, err := w.Groups.List()
		w.must(err)
		w.want("the groups", [][]string{list[0].Rooms, list[1].Rooms}, [][]string{{kept.ID(), other.ID()}, {kept.ID()}})
	})
}

func TestAGroupsSettingsReachADiskThatWasFullWhenTheyChanged(t *testing.T) {
	work(t, func(w *workday) {
		g, err := w.Groups.Create([]string{w.client("Ana").ID()})
		w.must(err)
		w.full.Store(true)
		w.must(g.Change(room.Command{Hz: new(0.5)}))
		w.wait(time.Second)
		w.full.Store(false)
		w.restart()
		g, err = w.Groups.Get(g.ID())
		w.must(err)
		w.want("its speed", g.State().Settings.Hz, 0.5)
	})
}

func TestLockingForgetsARefusalThatNamesADevice(t *testing.T) {
	inClinic(t, 2, 1, func(c *clinic) {
		_, err := c.Protect("correct horse")
		c.must(err)
		c.must(c.room(1).Edit("d1", fromJSON[room.DeviceChange](c, `{"purpose":"hand","name":"Bo's own"}`)))
		c.screens[1].drop()
		c.wait(2 * clinicHoldover)
		c.startAll(`{"passes":1}`)
		named := func() bool {
			shown, _ := json.Marshal(c.group.State())
			return strings.Contains(string(shown), "Bo's own cannot play")
		}
		before := named()
		if c.Lock(); !before || named() {
			t.Errorf("the device is named before the lock: %v, and after it: %v", before, named())
		}
	})
}
