package office

import (
	"slices"
	"time"

	"antiphase/internal/practice"
	"antiphase/internal/room"
)

// keeping runs a change to how records are kept, and then lets each room know its client as that allows.
func (o *Office) keeping(change func() error) error {
	o.changing.Lock()
	defer o.changing.Unlock()
	o.markUsed()
	defer o.markUsed()
	err := change()
	for _, r := range o.Rooms() {
		if c, gone := o.Practice.Client(r.ID()); gone == nil {
			r.follow(c)
		}
	}
	o.Groups.followLock()
	o.revised()
	return err
}

// SetKeeping is the practice's. With stimulation only, every open record ends.
func (o *Office) SetKeeping(change practice.KeepingChange) error {
	return o.keeping(func() error { return o.Practice.SetKeeping(change) })
}

// Protect is the practice's.
func (o *Office) Protect(passphrase string) (recoveryKey string, err error) {
	err = o.keeping(func() error { recoveryKey, err = o.Practice.Protect(passphrase); return err })
	return recoveryKey, err
}

// Unprotect is the practice's.
func (o *Office) Unprotect(secret string) error {
	return o.keeping(func() error { return o.Practice.Unprotect(secret) })
}

// Unlock is the practice's.
func (o *Office) Unlock(secret string) error {
	return o.keeping(func() error { return o.Practice.Unlock(secret) })
}

// Lock is the practice's. Sets play on, and are recorded.
func (o *Office) Lock() {
	_ = o.keeping(func() error { o.Practice.Lock(); return nil }) // it cannot fail
}

// The time of day is used, since a laptop that has slept has been left alone for that long.
func (o *Office) markUsed() { o.used.Store(time.Now().UnixMilli()) }

// Touch says that the therapist has done something, which puts off locking. It is too late for that once the time is up.
func (o *Office) Touch() {
	o.lockIfUnused()
	o.markUsed()
}

// lockIfUnused never locks during a set, and counts from the end of one.
func (o *Office) lockIfUnused() {
	is := o.Practice.Protection()
	switch {
	case !is.Protected || is.Locked:
	case slices.ContainsFunc(o.Rooms(), func(r *Room) bool { return r.Room.State().Phase != room.Idle }):
		o.markUsed()
	case time.Since(time.UnixMilli(o.used.Load())).Abs() >= time.Duration(is.LockMinutes)*time.Minute:
		o.Lock()
	}
}
