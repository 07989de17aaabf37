package room

import (
	"fmt"
	"math"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/scene"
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
	ID          string              `json:"id"`
	Name        string              `json:"name"`
	Kind        device.Kind         `json:"kind"`
	Admitted    bool                `json:"admitted"`
	Connected   bool                `json:"connected"`
	Status      Status              `json:"status"`
	Zones       []string            `json:"zones"`
	Auto        bool                `json:"auto"`
	Outputs     []string            `json:"outputs"`
	Battery     *int                `json:"battery"`
	BoundMS     *float64            `json:"bound_ms"`
	SilentInMS  *int64              `json:"silent_in_ms"`
	Reports     bool                `json:"reports"`
	Faults      []string            `json:"faults"`
	Lacks       []string            `json:"lacks"`
	Plays       []string            `json:"plays"`
	Look        *scene.Look         `json:"look"`
	Closed      bool                `json:"closed"`
	Remote      bool                `json:"remote"`
	Missed      string              `json:"missed"`
	Purpose     device.Purpose      `json:"purpose"`
	Unused      bool                `json:"unused"`
	Office      bool                `json:"office"`
	Form        device.Form         `json:"form"`
	Can         []device.OutputKind `json:"can"`
	Proposal    *Proposal           `json:"proposal"`
	LightAgreed bool                `json:"light_agreed"`
	Person      string              `json:"person"` // the name that its user has given, while it waits
	// Given is a pulser's count of the pulses that it has given in the newest set, if it was in that.
	Given *int `json:"given,omitempty"`
	// Was is the room of which it had a key when it came, by its own word.
	Was string `json:"-"`
}

// outline is the part of a device's state whose changes are told at once.
type outline struct {
	status      Status
	connected   bool
	unconfirmed bool
}

func (d *entry) status() Status {
	c := d.Condition()
	switch connected := d.connected(); {
	case !d.admitted:
		return Waiting
	case !connected && c.Hidden:
		return Asleep
	case !connected:
		return Lost
	case c.NeedsTap:
		return NeedsTap
	case d.Member().State != clock.Synced:
		return Syncing
	case c.Hidden:
		return Hidden
	case d.lacks() != 0:
		return NoOutput
	}
	return Ready
}

// review notices what has changed about a device.
func (d *entry) review() {
	by, unconfirmed := d.silentBy()
	if unconfirmed {
		d.passed(by)
	}
	was := d.shown
	if d.shown = (outline{d.status(), d.connected(), unconfirmed}); d.shown == was {
		return
	}
	d.changed = true
	if was.connected && !d.shown.connected {
		d.leftAt, d.wake = d.now, d.now // it may be overdue at once
	}
	// The record has the leader's word on all other changes.
	if status := d.shown.status; status != was.status && (status == Hidden || status == Asleep || status == NoOutput || (was.status == Hidden || was.status == NoOutput) && status == Ready) {
		d.journal.DeviceEvent(d.now, d.run, string(status))
	}
}

func (d *entry) state(missed string) DeviceState {
	c, details := d.Condition(), d.Details(d)
	s := DeviceState{
		ID: d.id, Name: d.shownName(), Kind: d.Traits().Kind, Admitted: d.admitted, Connected: d.shown.connected,
		Status: d.shown.status, Zones: d.zones.Names(), Auto: d.choice.auto, Plays: d.plays, Missed: missed,
		Reports: d.reports(), Lacks: d.lacks().Names(), Closed: c.Closed, Remote: c.Remote, Battery: details.Battery, Look: details.Look,
		Outputs: append([]string{}, details.Outputs...), Faults: append([]string{}, details.Faults...),
		LightAgreed: d.lightAgreed(), Purpose: d.purpose, Unused: d.unused, Office: d.office != "", Form: details.Form, Can: append([]device.OutputKind{}, details.Can...),
	}
	if s.Was = d.was; !d.admitted && !d.cfg.Discreet {
		s.Person = TidyName(fmt.Sprintf("%.*s", MaxName, TidyName(details.Person)))
	}
	if by, unconfirmed := d.silentBy(); unconfirmed {
		s.SilentInMS = new(by.Sub(d.now).Milliseconds() + 1)
	}
	if bound := d.bound(); bound > 0 && s.Connected {
		s.BoundMS = new(clock.Millis(bound))
	}
	return s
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
	for _, d := range r.devices.all {
		c := d.Clock(r.now, d)
		state, q := c.State, c.Quality
		details := SyncDetails{
			ID: d.id, Name: d.shownName(), State: state.String(), Samples: q.Samples, Failures: q.Failures, Outliers: q.Outliers, Score: q.Score,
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

func (d *entry) takeActivation(a wire.Activation) {
	d.onsetErrorMS, d.skipped = new(clock.Millis(time.Duration(a.Actual-a.Planned))), int(a.Skipped)
}
