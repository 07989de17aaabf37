package standin_test

import (
	"fmt"
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/device/scene"
	"antiphase/internal/device/standin"
)

func TestAConnectionBeginsWithTheKeyAndAnEmptyList(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left)
		for seq := 1; seq <= 2; seq++ {
			p.connect()
			equal(r, "welcome", fmt.Sprint(p.last("welcome").Version, " ", p.last("welcome").Key), "1 KEY")
			equal(r, "the list", fmt.Sprint(p.newest().Seq, p.newest().Cues), fmt.Sprint(seq, " []"))
			equal(r, "it reports pulses", p.Reports, true)
			r.wait(time.Second)
			equal(r, "statuses", len(p.sent["status"]), seq)
		}
	})
}

func TestAPageThatWaitsLearnsNothingOfTheSessionAndOneThatIsAdmittedEachChange(t *testing.T) {
	play(t, func(r *rig) {
		status := func(p *tab) string {
			r.settle()
			s := p.last("status")
			return fmt.Sprintf("admitted %v, %v of %d, running %v, over %v, scene %v", s.Admitted, s.Zones, s.ZoneCount, s.Running, s.Over, s.Scene != nil)
		}
		waiting, p := r.newTab(0), r.newTab(plan.AllZones(4)).join()
		waiting.connect()
		r.change(plan.FieldZones, plan.Settings{Zones: 4})
		equal(r, "admitted", status(p), "admitted true, [left right left2 right2] of 4, running false, over false, scene false")
		r.start()
		r.over, r.scene = true, scene.Default()
		equal(r, "in a set", status(p), "admitted true, [left right left2 right2] of 4, running true, over true, scene true")
		equal(r, "waiting", status(waiting), "admitted false, [] of 2, running false, over false, scene false")
		equal(r, "statuses while waiting", len(waiting.sent["status"]), 1)
	})
}

func TestEachReportReplacesTheLastAndKeepsOnlyKnownWords(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left).join()
		p.tell(`{"type":"report","ready":true,"hidden":true,"outputs":["smell","sound","vibration","sound"],"battery":79.6,` +
			`"lacks":["right","up"],"faults":["one_motor","rust","mould","one_motor"],"look":{"ceiling":40}}`)
		equal(r, "the report", fmt.Sprint(p.Ready, p.Hidden, p.Outputs, p.Lacks.Names(), p.Faults), "true true [vibration sound] [right] [one_motor other]")
		equal(r, "battery and look", p.Battery != nil && *p.Battery == 80 && p.Look != nil && p.Look.Ceiling == 40, true)
		p.tell(`{"type":"report"}`)
		equal(r, "the next", fmt.Sprint(p.Ready, p.Hidden, p.Outputs, p.Lacks.Names(), p.Faults, p.Battery, p.Look), "false false [] [] [] <nil> <nil>")
	})
}

func TestAPageLacksEveryZoneOnlyWhenItsListOfOutputsBecomesEmpty(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left).join()
		for _, step := range []struct {
			outputs string
			lacks   plan.ZoneSet
		}{{`[]`, 0}, {`["sound"]`, 0}, {`null`, 0}, {`[]`, plan.AllZones(plan.MaxZones)}, {`["dot"]`, 0}} {
			p.tell(`{"type":"report","ready":true,"outputs":%s}`, step.outputs)
			equal(r, "with "+step.outputs, p.Lacks, step.lacks)
		}
	})
}

func TestALoadIsNamedByItsKeyAndItsPageTogether(t *testing.T) {
	boot := standin.BootOf("key", "page")
	equal(t, "the name that a stored ledger may hold", boot, 4167356116)
	for _, other := range [][2]string{{"key", "other"}, {"other", "page"}, {"keyp", "age"}} {
		if standin.BootOf(other[0], other[1]) == boot {
			t.Errorf("%q has the same name", other)
		}
	}
}
