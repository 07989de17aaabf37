package room

import (
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"math/bits"
	"slices"
	"strings"

	"antiphase/internal/room/standin"

	"golang.org/x/time/rate"
)

// ErrBadLink turns away a page that has no right to join.
var ErrBadLink = Refuse(BadLink, "this link is wrong or has been revoked; ask the therapist for a new one")

// IDInKey returns the ID of the room that gave out a key.
func IDInKey(key string) string {
	id, _, _ := strings.Cut(key, ".")
	return id
}

// Join takes in a page that has shown the room's link. It waits to be
// admitted, unless its key gives it back a place, or that of a tab which the
// same browser has closed.
func (r *Room) Join(hello Message, s Socket) (*Visit, error) {
	return r.receive(hello, s, func() (*device, error) {
		if d := r.withKey(hello.Key); d != nil {
			return d, nil
		}
		for _, key := range hello.Earlier {
			if d := r.withKey(key); d != nil && !r.connected(d) {
				return d, nil
			}
		}
		if r.count(false) >= MaxWaiting && !r.makeWay() {
			return nil, errCrowded
		}
		d := r.newPage(joinedPage, hello)
		if wish, _ := zonesNamed(hello.Zones); bits.OnesCount8(uint8(wish)) == 1 {
			d.wish = wish
		}
		return d, nil
	})
}

var errCrowded = Refuse(Full, "%d devices are already waiting to be admitted", MaxWaiting)

// makeWay sends away the page that has waited longest, since the newcomer may be the client. One that was never tapped goes first.
func (r *Room) makeWay() bool {
	waiting := func(d *device) bool { return d.page != nil && !d.admitted }
	oldest := cmp.Or(r.find(func(d *device) bool { return waiting(d) && !d.page.Ready }), r.find(waiting))
	if oldest == nil {
		return false
	}
	r.discard(oldest, errCrowded)
	if !r.audience.has(Crowded) {
		r.notify(Crowded, nil, "many devices are waiting, so others may have this link; replace it")
	}
	return true
}

// Rejoin takes in a page that has no valid link, if it was admitted by an earlier one.
func (r *Room) Rejoin(hello Message, s Socket) (*Visit, error) {
	return r.receive(hello, s, func() (*device, error) {
		if d := r.withKey(hello.Key); d != nil && d.admitted {
			return d, nil
		}
		return nil, ErrBadLink
	})
}

// JoinLocal takes in a page that has shown the therapist's token, as the room's one local device.
func (r *Room) JoinLocal(hello Message, s Socket) (*Visit, error) {
	return r.receive(hello, s, func() (*device, error) {
		if d := r.find(func(d *device) bool { return d.kind == localPage }); d != nil {
			if r.connected(d) && d.boot != standin.BootOf(d.page.key, hello.Page) && !hello.Take {
				return nil, Refuse(InUse, "another console is playing for this room")
			}
			return d, nil
		}
		d := r.newPage(localPage, hello)
		if err := r.admit(d); err != nil {
			r.discard(d, nil)
			return nil, Refuse(Full, "%v", err)
		}
		return d, nil
	})
}

func (r *Room) withKey(key string) *device {
	return r.find(func(d *device) bool {
		return d.kind == joinedPage && subtle.ConstantTimeCompare([]byte(d.page.key), []byte(key)) == 1
	})
}

func (r *Room) newPage(k kind, hello Message) *device {
	const visitsPerSecond, visitBurst = 2, 20
	d := r.newDevice(k, hello.Name)
	d.page = &page{key: r.cfg.ID + "." + rand.Text(), visits: rate.NewLimiter(visitsPerSecond, visitBurst)}
	if k == localPage {
		d.page.key = r.cfg.ID // it gives no right: the console shows its token
	}
	d.boot = r.newBoot()
	d.page.Page = standin.New(d.boot, r.cfg.Now, r.random) // until it connects
	return d
}

func (r *Room) receive(hello Message, s Socket, place func() (*device, error)) (*Visit, error) {
	r.enter()
	defer r.leave()
	if r.closed != nil {
		return nil, r.closed
	}
	if i := slices.Index(r.released, hello.Key); i >= 0 {
		r.released = slices.Delete(r.released, i, i+1)
		return nil, errReleased
	}
	d, err := place()
	if err != nil {
		return nil, err
	}
	if !d.page.visits.Allow() {
		return nil, Refuse(TooFast, "this device reconnects too often")
	}
	return r.connect(d, hello, s), nil
}
