package room

import (
	"math"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// varying lets a set's speed wander. Each step is an ordinary change, agreed and recorded as any other.
type varying struct {
	around time.Duration // the period that the therapist chose, or 0 while the leader has that one
	by     float64       // where it is in its range, from -1 to 1
	nextAt clock.Local
	own    bool // the change that is being agreed is a step, and nothing of the therapist's
}

// vary takes the next step when it is due, within what the gate allows.
func (st *set) vary(g *gate) {
	const passesEach, stride = 2, 0.7
	v, progress := &st.varying, st.leader.Progress(st.now)
	v.own = v.own && progress.Changing
	switch {
	case progress.Changing:
		return
	case !progress.Playing || st.scene == nil || st.scene.Vary == 0:
		if around := v.around; around != 0 {
			*v = varying{}
			st.stepSpeed(around)
		}
		return
	case !st.passed(max(v.nextAt, st.began.Add(passesEach*st.plan.Settings.Period))):
		return
	}
	s := st.settings()
	if v.around, v.by = s.Period, v.by+stride*(2*st.random.Float64()-1); v.by < -1 || v.by > 1 {
		v.by = 2*min(max(v.by, -1), 1) - v.by // it turns back at the edge
	}
	hz := min(max(s.Hz()*(1+v.by*float64(st.scene.Vary)/100), plan.MinHz), plan.MaxHz)
	if limit, _ := g.maxHz(s); limit != nil {
		hz = min(hz, max(*limit, s.Hz()))
	}
	period, _ := plan.PeriodOf(math.Round(hz*100) / 100) // it is in range
	v.nextAt = st.now.Add(passesEach * period)
	st.stepSpeed(period)
}

func (st *set) stepSpeed(period time.Duration) {
	st.varying.own = true
	_ = st.send(wire.Command{Change: plan.Change{Fields: plan.FieldPeriod, To: plan.Settings{Period: period}}}) // if it is refused, the speed stays
}
