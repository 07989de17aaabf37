package room

import (
	"math/rand/v2"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/scene"
)

// crowdGrid shares no short period with a radio's schedule. A coarser one saves little more, and makes probes queue behind one another.
const crowdGrid = device.Grid(3700 * time.Microsecond)

// works are shared between rooms, since each is large and in use only under a lock.
var works = sync.Pool{New: func() any { return peer.NewWork() }}

// driver is what all the parts of a room share: the leader, the time of the present input, and the therapist's choices.
type driver struct {
	cfg     Config
	options Options
	scene   *scene.Scene // nil until one is set; never changed in place
	journal Journal
	random  *rand.Rand

	leader     *peer.Leader
	leaderBoot wire.Boot
	leaderWake clock.Local
	onWork     func(*peer.Work)

	now       clock.Local // read once for each input
	wake      clock.Local // when something next falls due
	unsettled bool        // the leader has run, so another round is needed
	handing   bool        // devices are on their way to or from another room
	changed   bool        // the consoles have not been told of a change
}

func newDriver(cfg Config, onWork func(*peer.Work)) *driver {
	dr := &driver{cfg: cfg, options: cfg.Options, scene: cfg.Scene, journal: unwritten{}, onWork: onWork, now: cfg.Now()}
	dr.random = rand.New(rand.NewPCG(cfg.Seed, 0))
	settings, _ := cfg.settings()
	dr.leaderBoot, dr.leaderWake = dr.newBoot(), dr.now
	dr.leader = peer.NewLeader(peer.LeaderConfig{
		Boot: dr.leaderBoot, Settings: settings, Holdover: dr.options.Holdover(), Name: wire.NameOf("room"),
		Room: true, Recalled: &cfg.Recalled, Born: dr.now, Step: cfg.Step,
	})
	return dr
}

func (dr *driver) newBoot() wire.Boot { return wire.Boot(max(dr.random.Uint32(), 1)) }

// passed reports whether t has come, and otherwise asks to be woken then.
func (dr *driver) passed(t clock.Local) bool {
	if dr.now < t {
		dr.wake = min(dr.wake, t)
	}
	return dr.now >= t
}

func (dr *driver) grid() device.Grid {
	if dr.cfg.Crowded == nil || !dr.cfg.Crowded() {
		return 0
	}
	return crowdGrid
}

// lead gives the leader one input and carries out its work.
func (dr *driver) lead(input func(*peer.Work)) {
	w := works.Get().(*peer.Work)
	defer works.Put(w)
	w.Clear()
	w.Wake = dr.leaderWake
	input(w)
	dr.leaderWake, dr.unsettled = w.Wake, true
	dr.onWork(w)
}

func (dr *driver) running() bool {
	agenda := dr.leader.Agenda()
	return !agenda.Empty()
}

func (dr *driver) silent(boot wire.Boot) {
	dr.lead(func(w *peer.Work) { dr.leader.Silent(dr.now, boot, w) })
}
