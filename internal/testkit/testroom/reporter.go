package testroom

import (
	"slices"
	"time"
)

// reporter is the part of a Page that tells the room what became of each pulse.
type reporter struct {
	fault string // why its one output fails, or ""
	open  []outcome
	sent  []Fields // the newest, to say again after a hello
	timer *time.Timer
}

type outcome struct {
	off    float64
	fields Fields
}

// Fail makes the page's only output miss every pulse for that cause, or work again with "".
// Unless it admits to that, it shows only in the reports of pulses.
func (p *Page) Fail(cause string, admits bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.catchUp()
	if p.reporter.fault = cause; admits {
		p.describe()
	}
}

func (p *Page) outputs() []string {
	if p.Form == "computer" {
		return []string{"sound", "dot"}
	}
	return []string{"vibration"}
}

func (p *Page) describe() {
	report := Fields{"ready": !p.unready, "outputs": p.outputs()}
	if fault := p.reporter.fault; fault != "" {
		report["outputs"], report["faults"], report["lacks"] = []string{}, []string{fault}, p.heard.Zones
	}
	if !p.Mute {
		report["ahead"] = max(-p.Trim.Milliseconds(), 0)
	}
	p.say("report", report)
}

// note takes in a cue that began at on.
func (p *Page) note(c cue, on float64) {
	fields := Fields{"id": c.ID, "result": "given", "outputs": p.outputs()}
	switch {
	case p.test || p.Mute:
		return
	case p.reporter.fault != "":
		fields = Fields{"id": c.ID, "result": "missed", "cause": p.reporter.fault}
	case on-c.On > (c.Off-c.On)/5:
		fields["result"], fields["cause"] = "short", "late"
	}
	p.reporter.open = append(p.reporter.open, outcome{c.Off, fields})
}

// report tells of the pulses that have ended, and sets the timer for the next.
func (p *Page) report() {
	r := &p.reporter
	p.catchUp()
	var ended []Fields
	for len(r.open) > 0 && (r.open[0].off <= p.now() || len(p.cues) == 0) {
		ended, r.open = append(ended, r.open[0].fields), r.open[1:]
	}
	p.reportPulses(ended)
	r.sent = append(r.sent[max(len(r.sent)-512, 0):], ended...)
	if r.timer != nil {
		r.timer.Stop()
	}
	if i := slices.IndexFunc(p.cues, func(c cue) bool { return c.Off > p.now() }); i >= 0 && !p.Mute {
		r.timer = time.AfterFunc(time.Until(p.trueTime(p.cues[i].Off))+time.Millisecond, func() {
			p.mu.Lock()
			defer p.mu.Unlock()
			p.report()
		})
	}
}

func (p *Page) reportPulses(all []Fields) {
	for some := range slices.Chunk(all, 8) {
		p.say("pulses", Fields{"pulses": some})
	}
}
