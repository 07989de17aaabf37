package standin_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/delivery"
)

// set returns the part of a cue's identity that names the page's present set.
func (p *tab) set() string {
	name, _, _ := strings.Cut(p.cues()[0].ID, ".")
	return name
}

func (p *tab) reportPulse(set string, slot any, members string) {
	p.tell(`{"type":"pulses","pulses":[{"id":"%s.%v",%s}]}`, set, slot, members)
}

const given = `"result":"given","outputs":["sound","smell"]`

func TestEachPulseIsAccountedForAsThePageReportsIt(t *testing.T) {
	for members, want := range map[string]string{
		given:                             "{1 0 4} missed 0 [] [sound]",
		`"result":"given","cause":"late"`: "{1 0 4} missed 0 [] []",
		`"result":"short","cause":"late","outputs":["dot"]`: "{1 1 4} missed 0 [late] [dot]",
		`"result":"short"`:                   "{1 1 4} missed 0 [other] []",
		`"result":"missed","cause":"hidden"`: "{0 0 0} missed 4 [hidden] []",
		`"result":"missed","cause":"muted"`:  "{0 0 4} missed 0 [muted] []",
		`"result":"eaten","cause":"moths"`:   "{0 0 0} missed 4 [other] []",
	} {
		play(t, func(r *rig) {
			_, p := r.playingPair()
			p.reportPulse(p.set(), 3, members)
			p.reportPulse(p.set(), 3, given) // a repeat
			a := p.Account()
			equal(r, members, fmt.Sprint(a.Zones[plan.Right], " missed ", a.Missed, " ", a.Causes, a.Outputs), want)
			equal(r, "the other zone", a.Zones[plan.Left], wire.Given{})
		})
	}
}

func TestAPulseCountsOnlyIfThisPageWasSentItInThisSet(t *testing.T) {
	play(t, func(r *rig) {
		l, p := r.pair()
		p.reportPulse("", 1, given) // before any set
		r.start()
		earlier := p.set()
		p.reportPulse(earlier, 1, given)
		r.stop()
		r.wait(100 * ms)
		p.reportPulse(earlier, 3, given)
		equal(r, "reported, in part after the end", p.Account().Zones[plan.Right].Played, 2)

		r.start()
		newest := p.cues()[len(p.cues())-1].slot()
		p.reportPulse(earlier, 5, given)
		l.reportPulse(l.set(), l.cues()[len(l.cues())-1].slot()+2, given)
		for _, slot := range []any{0, newest + 1, newest + 2, -1, "x", "", 1 << 40} {
			p.reportPulse(p.set(), slot, given)
		}
		for _, a := range []delivery.Account{l.Account(), p.Account()} {
			equal(r, "the account", fmt.Sprint(a), fmt.Sprint(delivery.Account{Set: 2}))
		}
		p.tell(`{"type":"pulses","pulses":[{"id":"x"},{"id":"%s.1",%s},{"id":"%[1]s.%[3]d",%[2]s}]}`, p.set(), given, newest)
		equal(r, "its own pulses", p.Account().Zones[plan.Right].Played, 2)
	})
}

// onSlowLinks starts a set with two pages whose bounds are that wide or more.
func (r *rig) onSlowLinks(delay time.Duration, to plan.Settings) *tab {
	for _, zones := range []plan.ZoneSet{right, left} {
		p := r.newTab(zones)
		p.down.delay, p.up.delay = delay, delay
		p.join()
	}
	r.change(plan.FieldPeriod|plan.FieldDuty, to)
	r.start()
	return r.tabs[0]
}

func TestAPulseThatTheBoundCutShortIsBlamedOnTheLinkUnlessItWasListedWholeInTime(t *testing.T) {
	play(t, func(r *rig) {
		p := r.onSlowLinks(80*ms, plan.Settings{Period: time.Second, Duty: 100})
		r.wait(clock.Local(r.progress().Plan.Onset(1)).Sub(r.now) + ms)
		p.down.delay, p.up.delay = ms, ms
		p.connect()
		r.wait(200 * ms)
		p.connect()
		r.wait(5 * time.Second)
		p.reportPulse(p.set(), 1, given)
		p.reportPulse(p.set(), 9, given)
		equal(r, "the account", fmt.Sprint(p.Account().Zones[plan.Right], p.Account().Causes), "{2 1 10} [link]")
		equal(r, "the excuse", p.Excuse(), "")
	})
}

func TestAPulseThatTheBoundLeavesNothingOfIsNotListedAndTheLinkIsTheExcuse(t *testing.T) {
	play(t, func(r *rig) {
		p := r.onSlowLinks(150*ms, plan.Settings{Period: plan.MinPeriod, Duty: 100})
		equal(r, "cues", len(p.newest().Cues), 0)
		equal(r, "the excuse", p.Excuse(), delivery.Link)
	})
}

func TestAPageThatLacksAZoneGivesItsMostTellingExcuse(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left).join()
		for members, want := range map[string]string{
			`"hidden":true,"faults":["one_motor"]`:                  "",
			`"lacks":["left"],"hidden":true,"faults":["one_motor"]`: "one_motor",
			`"lacks":["left"],"hidden":true`:                        "hidden",
			`"lacks":["left"]`:                                      delivery.TurnedOff,
		} {
			p.tell(`{"type":"report","ready":true,%s}`, members)
			equal(r, members, p.Excuse(), want)
		}
	})
}

func TestAnOnsetIsRecordedOnceAndOnlyIfItCanHaveBeenPlayedInThisSet(t *testing.T) {
	play(t, func(r *rig) {
		played := func(p *tab, set string, slot int) {
			p.tell(`{"type":"played","id":"%s.%d","planned":100,"actual":101.5,"skipped":2}`, set, slot)
		}
		waiting := r.newTab(0)
		waiting.connect()
		_, p := r.playingPair()
		set := p.set()
		played(waiting, set, 1)
		played(p, "other", 1)
		for _, slot := range []int{3, 3, 1, 4, 11, 5} {
			played(p, set, slot)
		}
		r.stop()
		played(p, set, 7)
		var got []string
		for _, e := range r.events {
			if a := e.Activation; e.Kind == peer.Activated {
				got = append(got, fmt.Sprintf("set %d slot %d %v late, %d skipped", a.Number, a.Slot, a.Actual.Sub(a.Planned), a.Skipped))
			}
		}
		equal(r, "onsets", strings.Join(got, "; "), "set 1 slot 3 1.5ms late, 2 skipped; set 1 slot 5 1.5ms late, 4 skipped")
	})
}
