package link

import (
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/link/carrier"
)

// PairingWindow is how long after Pair a device accepts a partner.
const PairingWindow = 30 * time.Second

// pairingKey is known to all. Under it the handshake is plain X25519: secret
// from those who listen, but with nothing to say who is at the other end.
var pairingKey = Key([]byte("antiphase: open for pairing now."))

// Pairing is how a pairing window ended.
type Pairing struct {
	Peer string    // the other device's address
	Zone plan.Zone // of this unit or, in a room, of the unit that joined
	Err  error     // nil if the two are now paired
}

// Pair opens the pairing window, or renews it. Options.OnPairing is told how it ends.
func (e *Endpoint) Pair() error {
	switch {
	case e.options.Room:
	case e.options.KeyFile != "":
		return errKeyGiven
	case e.stored.Load() != nil:
		return errPaired
	}
	select {
	case e.presses <- struct{}{}:
	default:
	}
	return nil
}

// Paired reports whether the endpoint has a key, from a file or from pairing.
func (e *Endpoint) Paired() bool { return e.stored.Load() != nil }

// Zone returns the zone that pairing gave this unit, if it did.
func (e *Endpoint) Zone() (plan.Zone, bool) {
	if stored := e.stored.Load(); stored != nil && e.options.KeyFile == "" {
		return plan.ZoneByName(stored.Zone)
	}
	return 0, false
}

// newlyPaired lets the last partner be dialled at once, without a new search.
type newlyPaired struct {
	route carrier.Route
	until time.Time
	count int
}

// window is an open pairing window, and the Handler of its group. The side that
// dialled repeats its offer until the other, having stored the key, answers
// with its own; then it stores the key too and hangs up.
type window struct {
	endpoint       *Endpoint
	group          *group
	opened, closes time.Time

	conn    *session
	offer   offer
	offerAt time.Time
	outcome *Pairing
	done    bool
}

func (e *Endpoint) openWindow(now time.Time) {
	if e.window == nil {
		if e.Paired() && !e.options.Room {
			return
		}
		e.window = &window{endpoint: e, opened: now}
		e.window.group = newGroup(e, pairingKey, 1, e.window)
	}
	e.window.closes = now.Add(PairingWindow)
}

func (w *window) groupOrNil() *group {
	if w == nil {
		return nil
	}
	return w.group
}

func (w *window) tick(now time.Time, next *alarm) {
	if !w.done {
		w.group.tick(now, next)
	}
	if w.done || !now.Before(w.closes) {
		w.close(now)
		return
	}
	next.by(w.closes)
	if w.conn != nil && w.conn.dialed {
		if !now.Before(w.offerAt) {
			w.offerAt = now.Add(w.endpoint.carrier.Retry())
			w.conn.Send(w.offer.marshal())
		}
		next.by(w.offerAt)
	}
}

func (w *window) close(now time.Time) {
	e := w.endpoint
	if w.outcome == nil {
		w.outcome = &Pairing{Err: errNobodyPairs.With(PairingWindow.Seconds())}
	}
	if w.outcome.Err == nil {
		e.paired = newlyPaired{count: e.paired.count + 1}
		if w.conn.dialed {
			e.paired.route, e.paired.until = w.conn.route, now.Add(5*time.Second)
		}
		if e.keyed == nil {
			e.useKey(e.stored.Load().Key)
		}
	}
	w.group.close()
	e.window = nil
	if e.options.OnPairing != nil {
		e.options.OnPairing(*w.outcome)
	} else if w.outcome.Err != nil {
		e.handler.Trouble(w.outcome.Err)
	}
}

func (w *window) Up(c Conn) {
	if w.outcome != nil {
		return
	}
	e := w.endpoint
	w.conn = c.(*session)
	w.offer = offer{waited: time.Since(w.opened).Truncate(time.Millisecond)}
	w.offer.zone, w.offer.hasZone = plan.ZoneByName(e.options.Zone)
	if e.options.Room {
		w.offer = offer{room: true, key: e.stored.Load().Key, zone: plan.Zone(e.paired.count % 2)}
	}
}

func (w *window) Frame(c Conn, frame []byte, _ clock.Local) {
	theirs, ok := parseOffer(frame)
	if !ok || c != Conn(w.conn) {
		return
	}
	if w.outcome == nil {
		zone, err := settleZone(w.offer, theirs, w.conn.dialed)
		if err == nil && !w.offer.room {
			if err = w.store(zone, theirs); err != nil {
				w.done = true // without an answer, the other side stores nothing
			}
		}
		w.outcome = &Pairing{Peer: c.String(), Zone: zone, Err: err}
	}
	if w.done = w.done || w.conn.dialed; !w.done {
		c.Send(w.offer.marshal())
	}
}

func (w *window) store(zone plan.Zone, theirs offer) error {
	stored := KeyFile{Key: w.conn.spare, Zone: zone.String()}
	if theirs.room {
		stored.Key, stored.Room = theirs.key, true
	}
	if err := storeKey(w.endpoint.options.DataDir, pairingFile, stored); err != nil {
		return err
	}
	w.endpoint.stored.Store(&stored)
	return nil
}

// dialedWithKey stands in for a lost goodbye: the partner would not dial unless it had finished.
func (w *window) dialedWithKey(from carrier.Route) {
	w.done = w.done || w.outcome != nil && w.conn.route == from
}

func (w *window) Down(Conn, error) {
	if w.done = w.outcome != nil; !w.done {
		w.conn = nil
	}
}

func (w *window) Trouble(err error) { w.endpoint.handler.Trouble(err) }
