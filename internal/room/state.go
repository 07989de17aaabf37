package room

import (
	"cmp"
	"math"
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/device"
	"antiphase/internal/device/delivery"
	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

// Phase says whether a room is playing.
type Phase string

// The phases.
const (
	Idle     Phase = "idle"
	Starting Phase = "starting"
	Playing  Phase = "playing"
	Stopping Phase = "stopping" // a device has not confirmed that it is silent
)

// State is all that a console shows, as of NowMS.
type State struct {
	ID string `json:"id"`
	Options
	ConsoleMinutes int              `json:"console_session_minutes"`
	Scene          *scene.Scene     `json:"scene"`
	NowMS          float64          `json:"now_ms"`
	Phase          Phase            `json:"phase"`
	Settings       Settings         `json:"settings"`
	MaxHz          *float64         `json:"max_hz"`
	SlowDevices    []string         `json:"slow_devices"`
	Blocked        *problem.Problem `json:"blocked"`
	Set            *SetState        `json:"set"`
	Session        *SessionState    `json:"session"`
	LastSession    *PastSession     `json:"last_session"`
	Question       *Asked           `json:"question"`
	RestMS         int64            `json:"rest_ms"`
	Visit          string           `json:"visit"`
	Filed          []string         `json:"filed"`
	Devices        []DeviceState    `json:"devices"`
	Reach          Reach            `json:"reach"`
	Notices        []Notice         `json:"notices"`
}

// SetState is the running set, or the last.
type SetState struct {
	Number      int        `json:"number"`
	Passes      int        `json:"passes"`
	TotalPasses *int       `json:"total_passes"`
	ElapsedMS   int64      `json:"elapsed_ms"`
	RemainingMS *int64     `json:"remaining_ms"`
	Position    float64    `json:"position"`
	ShareMS     float64    `json:"share_ms"`
	PulseMS     float64    `json:"pulse_ms"`
	Changing    bool       `json:"changing"`
	Kind        SetKind    `json:"kind,omitempty"`
	Ended       NoticeCode `json:"ended"`
	delivery.Counts
	Stalled []string `json:"stalled"`

	holdsFor time.Duration // until the next pass or the next rhythm
}

// HoldsFor returns how long it is until the pass count or the rhythm moves on.
// Consoles are not told of that through Changed, so that a room that nobody
// watches need not wake for it, nor of routine pulses, which would treble their states.
func (s State) HoldsFor() time.Duration {
	if s.Phase != Playing {
		return math.MaxInt64
	}
	return s.Set.holdsFor
}

// State returns the room's state.
func (r *Room) State() State {
	r.enter()
	defer r.mu.Unlock()
	if r.closed == nil && r.now >= r.timerAt { // otherwise nothing has fallen due since the last input
		r.settle()
	}
	settings := r.set.settings()
	s := State{
		ID: r.cfg.ID, Options: r.options, ConsoleMinutes: int(r.session.consoleLength().Minutes()), Scene: r.scene,
		NowMS: clock.Millis(r.now), Phase: Idle, Settings: r.set.shownSettings(),
		Session: r.session.state(), Devices: make([]DeviceState, 0, len(r.devices.all)), Notices: r.shownNotices(),
	}
	s.RestMS, s.Visit, s.Filed = r.set.restLeft().Milliseconds(), r.session.visit.ID(), append([]string{}, r.journal.Notes().Filed...)
	if s.Session == nil && r.session.past != nil {
		s.LastSession = new(*r.session.past)
		s.LastSession.Joinable = r.session.joinable()
	}
	if r.set.last != nil {
		s.Set = new(*r.set.last)
	}
	maxHz, slow := r.gate.maxHz(settings)
	if s.SlowDevices = idsOf(slow); maxHz != nil && *maxHz > 0 {
		s.MaxHz = maxHz
	}
	for _, d := range r.devices.all {
		shown := d.state(r.played.missed(d))
		shown.Proposal = r.devices.proposal(d, settings.Zones)
		if shown.Kind == device.Pulser && r.played.Set != nil {
			shown.Given = r.played.GivenBy(d.id)
		}
		s.Devices = append(s.Devices, shown)
	}
	s.Reach, s.Question = r.devices.reach(settings.Zones), r.session.askedState()
	switch progress := r.leader.Progress(r.now); {
	case progress.Playing:
		s.Phase, s.Set = Playing, r.set.state()
	case progress.Starting:
		s.Phase = Starting
	default:
		s.Blocked = cmp.Or(r.gate.blocked(settings, r.session.lenient), r.gate.blocked(settings, false))
		if slices.ContainsFunc(s.Devices, func(d DeviceState) bool { return d.SilentInMS != nil }) {
			s.Phase = Stopping
		}
	}
	if s.Set != nil {
		s.Set.Counts, s.Set.Stalled, s.Set.Kind = r.played.Played(clock.Shared(r.now)), []string{}, r.set.kind
	}
	for i := 0; s.Phase == Playing && i < len(r.played.stalls); i++ {
		s.Set.Stalled = append(s.Set.Stalled, r.played.stalls[i].Zone.String())
	}
	return s
}

func (st *set) state() *SetState {
	now, agenda, progress := clock.Shared(st.now), st.leader.Agenda(), st.leader.Progress(st.now)
	p := agenda.InForce(now)
	share := p.Settings.Share()
	s := &SetState{
		Number: progress.Set, Passes: progress.Passes, Changing: progress.Changing && !st.varying.own,
		ElapsedMS: max(st.now.Sub(st.began), 0).Milliseconds(),
		Position:  math.Round((float64(p.First)+float64(now.Sub(p.Epoch))/float64(share))*1e3) / 1e3,
	}
	s.describe(progress.Plan)
	s.ShareMS, s.PulseMS = clock.Millis(share), clock.Millis(p.Settings.PulseLength())
	if s.TotalPasses != nil {
		s.RemainingMS = new(progress.Plan.Finishes().Sub(now).Milliseconds())
	}
	next := p.Onset(p.WholePass(p.SlotFrom(now + 1)))
	if progress.Plan.Epoch > now {
		next = min(next, progress.Plan.Epoch)
	}
	s.holdsFor = st.grid().From(clock.Local(next).Add(time.Millisecond)).Sub(st.now)
	return s
}

// describe fills in what follows from the set's newest plan.
func (s *SetState) describe(p plan.Plan) {
	s.ShareMS, s.PulseMS = clock.Millis(p.Settings.Share()), clock.Millis(p.Settings.PulseLength())
	if p.Settings.Ending != (plan.Ending{}) {
		s.TotalPasses = new(int(p.End) / p.Settings.Zones)
	}
}
