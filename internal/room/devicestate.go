package room

import (
	"math"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/room/scene"
)

// Status says in one word how a device is doing.
type Status string

// The statuses.
const (
	Waiting  Status = "waiting"
	NeedsTap Status = "needs_tap"
	Syncing  Status = "syncing"
	Ready    Status = "ready"
	NoOutput Status = "no_output"
	Hidden   Status = "hidden"
	Asleep   Status = "asleep"
	Lost     Status = "lost"
)

// DeviceState is one device as a console shows it.
type DeviceState struct {
	ID         string      `json:"id"`
	Name       string      `json:"name"`
	Kind       string      `json:"kind"`
	Admitted   bool        `json:"admitted"`
	Connected  bool        `json:"connected"`
	Status     Status      `json:"status"`
	Zones      []string    `json:"zones"`
	Auto       bool        `json:"auto"`
	Outputs    []string    `json:"outputs"`
	Battery    *int        `json:"battery"`
	BoundMS    *float64    `json:"bound_ms"`
	SilentInMS *int64      `json:"silent_in_ms"`
	Reports    bool        `json:"reports"`
	Faults     []string    `json:"faults"`
	Lacks      []string    `json:"lacks"`
	Plays      []string    `json:"plays"`
	Look       *scene.Look `json:"look"`
	Closed     bool        `json:"closed"`
	Remote     bool        `json:"remote"`
	Missed     string      `json:"missed"`
}

// outline is the part of a device's state whose changes are told at once.
type outline struct {
	status      Status
	connected   bool
	unconfirmed bool
}

func (r *Room) connected(d *device) bool {
	if d.page != nil {
		return d.page.State(r.now) != clock.Disconnected
	}
	return r.member(d).State != clock.Disconnected
}

func (r *Room) statusOf(d *device) Status {
	hidden := d.page != nil && d.page.Hidden
	switch connected := r.connected(d); {
	case !d.admitted:
		return Waiting
	case !connected && hidden:
		return Asleep
	case !connected:
		return Lost
	case d.page != nil && !d.page.Ready:
		return NeedsTap
	case r.member(d).State != clock.Synced:
		return Syncing
	case hidden:
		return Hidden
	case d.lacks() != 0:
		return NoOutput
	}
	return Ready
}

// review notices what has changed about a device.
func (r *Room) review(d *device) {
	by, unconfirmed := r.silentBy(d)
	if unconfirmed {
		r.passed(by)
	}
	was := d.shown
	if d.shown = (outline{r.statusOf(d), r.connected(d), unconfirmed}); d.shown == was {
		return
	}
	r.audience.stale = true
	if was.connected && !d.shown.connected {
		d.leftAt, r.wake = r.now, r.now // forgetLost must have another look
	}
	// The record has the leader's word on all other changes.
	if status := d.shown.status; status != was.status && (status == Hidden || status == Asleep || status == NoOutput || (was.status == Hidden || was.status == NoOutput) && status == Ready) {
		r.journal.DeviceEvent(r.now, d.boot, string(status))
	}
}

func (r *Room) deviceState(d *device) DeviceState {
	s := DeviceState{
		ID: d.id, Name: d.name, Kind: string(d.kind), Admitted: d.admitted, Connected: d.shown.connected,
		Status: d.shown.status, Zones: d.zones.Names(), Auto: d.choice.auto, Outputs: []string{},
		Reports: r.reports(d), Faults: []string{}, Lacks: d.lacks().Names(), Plays: d.plays, Missed: r.missed(d),
	}
	if by, unconfirmed := r.silentBy(d); unconfirmed {
		s.SilentInMS = new(by.Sub(r.now).Milliseconds() + 1)
	}
	if m := r.member(d); d.page != nil {
		s.Look, s.Closed, s.Remote = d.page.Look, d.page.closed, d.page.remote
		s.Outputs, s.Faults, s.Battery = append(s.Outputs, d.page.Outputs...), append(s.Faults, d.page.Faults...), d.page.Battery
	} else if m.Battery < wire.Mains {
		s.Battery = new(int(m.Battery))
	}
	if bound := r.bound(d); bound > 0 && s.Connected {
		s.BoundMS = new(clock.Millis(bound))
	}
	return s
}

// bound returns the most by which a device's clock can be wrong.
func (r *Room) bound(d *device) time.Duration {
	if d.page != nil {
		return d.page.Quality(r.now).Bound
	}
	return r.member(d).Bound
}

// SyncDetails show how well one device follows the room's clock. All is self-reported.
type SyncDetails struct {
	ID                string   `json:"id"`
	Name              string   `json:"name"`
	State             string   `json:"state"`
	Samples           uint32   `json:"samples"`
	Failures          uint32   `json:"failures"`
	Outliers          uint32   `json:"outliers"`
	Score             uint8    `json:"score"`
	OffsetMS          float64  `json:"offset_ms"`
	BoundMS           float64  `json:"bound_ms"`
	DeviationMS       float64  `json:"deviation_ms"`
	DriftPPM          float64  `json:"drift_ppm"`
	LargestSurpriseMS float64  `json:"largest_surprise_ms"`
	RoundTripMS       float64  `json:"round_trip_ms"`
	Recent            []Sample `json:"recent"`
	OnsetErrorMS      *float64 `json:"onset_error_ms"`
	Skipped           int      `json:"skipped"`
}

// Sample is one raw exchange.
type Sample struct {
	ResidualMS  float64 `json:"residual_ms"`
	RoundTripMS float64 `json:"round_trip_ms"`
}

// Sync returns the details of every device.
func (r *Room) Sync() []SyncDetails {
	r.enter()
	defer r.leave()
	all := []SyncDetails{}
	for _, d := range r.devices {
		m := r.member(d)
		state, q := m.State, m.Quality
		if d.page != nil {
			state, q = d.page.State(r.now), d.page.Quality(r.now)
		}
		details := SyncDetails{
			ID: d.id, Name: d.name, State: state.String(), Samples: q.Samples, Failures: q.Failures, Outliers: q.Outliers, Score: q.Score,
			OffsetMS: clock.Millis(q.Offset), BoundMS: clock.Millis(q.Bound), DeviationMS: clock.Millis(q.Deviation), DriftPPM: math.Round(q.DriftPPM*100) / 100,
			LargestSurpriseMS: clock.Millis(q.LargestSurprise), RoundTripMS: clock.Millis(q.LastRoundTrip),
			Recent: []Sample{}, OnsetErrorMS: d.onsetErrorMS, Skipped: d.skipped,
		}
		for _, sample := range q.Recent[:min(q.RecentCount, clock.RecentSamples)] {
			details.Recent = append(details.Recent, Sample{clock.Millis(sample.Residual), clock.Millis(sample.RoundTrip)})
		}
		all = append(all, details)
	}
	return all
}

func (d *device) takeActivation(a wire.Activation) {
	d.onsetErrorMS, d.skipped = new(clock.Millis(time.Duration(a.Actual-a.Planned))), int(a.Skipped)
}
