package room

import (
	"context"
	"strings"

	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
	"antiphase/internal/record"
)

func (r *Room) openRecorder() {
	r.recorder = record.NewRecorder(record.Config{
		Store: r.cfg.Records, Origin: "room", Label: r.options.Name, Room: r.cfg.ID, OwnSessions: true, Warn: r.warnOfDisk,
		Device: func(boot wire.Boot) (name, zone string) {
			if d := r.withBoot(boot); d != nil && d.admitted {
				return d.name, strings.Join(d.zones.Names(), "+")
			}
			return "", ""
		},
	})
	r.recorder.SetRecording(r.now, r.options.Recording)
}

// warnOfDisk runs on a goroutine of the record's. No warning means all is well again.
func (r *Room) warnOfDisk(warning string) {
	r.enter()
	defer r.leave()
	r.audience.withdrawAll(RecordFailed)
	if warning != "" {
		r.notify(RecordFailed, nil, warning)
	}
}

func (r *Room) record(about *device, e peer.Event) {
	if about != nil {
		e.Peer = about.boot
	}
	r.recorder.Observe(e)
}

func (r *Room) recordDevice(d *device, event string) {
	r.recorder.DeviceEvent(r.now, d.boot, event)
}

// Note saves a rating or a note, and returns the record's ID once it is on the disk.
// The key may be empty. A draft that is held under it is saved thereby.
func (r *Room) Note(ctx context.Context, key string, rating record.Rating, fromConsole bool) (string, error) {
	id, err := r.submit(ctx, fromConsole, func() (record.Receipt, error) { return r.recorder.Save(r.now, r.draftOf(key, rating)) })
	if err == nil {
		r.Discard(key)
	}
	return id, err
}

// TakeUp makes a target that of later sets and ratings, and returns as Note does.
func (r *Room) TakeUp(ctx context.Context, id string, about record.About, fromConsole bool) (string, error) {
	return r.submit(ctx, fromConsole, func() (record.Receipt, error) { return r.recorder.TakeUp(r.now, id, about) })
}

// submit opens a session if need be.
func (r *Room) submit(ctx context.Context, fromConsole bool, queue func() (record.Receipt, error)) (string, error) {
	var receipt record.Receipt
	err := r.command(func() (err error) {
		if receipt, err = queue(); err == nil {
			if fromConsole {
				r.beginInConsole()
			}
			r.session.noted, r.session.notedAt = true, r.now
		}
		return err
	})
	if err != nil {
		return "", err
	}
	defer r.Revised()
	return receipt.Record, receipt.Wait(ctx)
}

// Revised tells the consoles that the open record's ratings or targets have changed on the disk.
func (r *Room) Revised() {
	_ = r.command(func() error {
		r.revision++
		return nil
	})
}

// Owns returns a test for the records of the client whose room this is. A room with no name is
// for anybody, so what it recorded then is nobody's. Release 0.1.0 wrote only the name.
func (r *Room) Owns() func(record.Head) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	name, adopted := r.options.Name, r.adopted
	return func(h record.Head) bool {
		return h.ID == adopted || h.Label != "" && (h.Room == r.cfg.ID || h.Room != "" && h.Room == r.cfg.Former || h.Room == "" && h.Label == name)
	}
}

// RecordID returns the ID of the record that is being written, or "".
func (r *Room) RecordID() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.recorder.ID()
}

// Flush waits until the newest record is on the disk.
func (r *Room) Flush(ctx context.Context) error {
	r.mu.Lock()
	receipt := r.recorder.Flush()
	r.mu.Unlock()
	return receipt.Wait(ctx)
}

// RecentRecords returns the IDs of the open record and of the one before it. Either may be "".
func (r *Room) RecentRecords() (open, last string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.recorder.ID(), given(r.past, PastSession{}).Record
}
