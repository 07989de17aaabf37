package peer

import (
	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
)

// orders is a follower's commands. One is on its way, in the status; any later
// ones wait, merged.
type orders struct {
	giveUpAt clock.Local // for the one on its way
	waiting  bool
	next     wire.Order
}

// Command passes c to the leader. If that refuses it, a Refused event follows.
func (f *Follower) Command(now clock.Local, c wire.Command, w *Work) error {
	defer f.Tick(now, w)
	if err := c.Validate(); err != nil {
		return err
	}
	m, synced := f.Mapping(now)
	if !synced || f.status.State == clock.Disconnected {
		return wire.ErrNotReady
	}
	o := &f.orders
	if !o.waiting || c.Verb == wire.Start {
		o.next.Seen = f.beacon.Revision
	}
	o.waiting, o.next.Issued, o.next.Command = true, m.ToShared(now), o.next.Command.Then(c)
	return nil
}

func (f *Follower) advanceOrders(now clock.Local, w *Work) {
	if f.status.Order.ID != 0 && passed(now, f.orders.giveUpAt, w) {
		f.status.Order = wire.Order{}
		w.emit(Event{Kind: Refused, At: now, Refusal: wire.ErrNoAnswer})
	}
	if f.status.Order.ID == 0 && f.orders.waiting {
		f.changed()
		f.status.Order = f.orders.next
		f.status.Order.ID = f.status.Revision
		f.orders = orders{giveUpAt: now.Add(linkTimeout)}
		w.wakeBy(f.orders.giveUpAt)
	}
}

func (f *Follower) hearAnswer(now clock.Local, b *wire.Beacon, w *Work) {
	if id := f.status.Order.ID; id == 0 || b.Seen < id {
		return
	}
	f.status.Order = wire.Order{}
	if b.Refusal != wire.Accepted {
		w.emit(Event{Kind: Refused, At: now, Refusal: b.Refusal})
	}
}
