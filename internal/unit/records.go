package unit

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/hostclock"
	"antiphase/internal/host/vault"
	"antiphase/internal/record"
	"antiphase/internal/record/exchanges"
)

// flushFor is how long an exit waits for a slow disk.
const flushFor = 2 * time.Second

// records is what a unit writes to disk: its sessions and, if asked, its exchanges.
type records struct {
	tell      func(Event)
	zone      func() string
	keep      bool
	store     *record.Store
	file      *os.File
	exchanges *exchanges.Writer

	mu       sync.Mutex       // close may come while the events' goroutine is still at work
	recorder *record.Recorder // nil until the first event, when pairing has settled the zone
}

func openRecords(p Process, folder string, tell func(Event), zone func() string) (*records, error) {
	r := &records{tell: tell, zone: zone, keep: p.Record, store: record.NewStore(folder)}
	if p.Exchanges == "" {
		return r, nil
	}
	var err error
	// An earlier recording may be the only trace of a fault, so it is never replaced.
	if r.file, err = os.OpenFile(p.Exchanges, os.O_WRONLY|os.O_CREATE|os.O_EXCL, vault.FileMode); err == nil {
		r.exchanges, err = exchanges.NewWriter(r.file)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot record exchanges in %s: %w; name a new file in a folder that you can write to",
			p.Exchanges, vault.Cause(err))
	}
	return r, nil
}

func (r *records) newRecorder() *record.Recorder {
	recorder := record.NewRecorder(record.Config{
		Store: r.store, Origin: "unit", Zone: hostclock.Zone, Label: r.zone(),
		Warn: func(warning error) {
			if warning != nil {
				r.tell(problem("record-warning", "%s", warning))
			}
		},
	})
	recorder.SetRecording(0, r.keep)
	return recorder
}

func (r *records) observe(e peer.Event, lost int) {
	if e.Kind == peer.Exchanged && r.exchanges != nil {
		if err := r.exchanges.Write(e.Exchange); err != nil {
			r.exchanges = nil
			r.tell(problem("record-warning", "Exchanges are no longer being recorded: %v.", err))
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.recorder == nil {
		r.recorder = r.newRecorder()
	}
	before := r.recorder.ID()
	if r.recorder.Observe(e); lost > 0 {
		r.recorder.Add(e.At, record.Entry{Kind: record.KindGap, Lost: lost})
	}
	if id := r.recorder.ID(); id != before && id != "" {
		path := r.store.Path(id)
		r.tell(event("record", "Recording this session in %s.", path).with("path", path))
	}
}

func (r *records) close(now clock.Local) (err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.recorder != nil {
		ctx, cancel := context.WithTimeout(context.Background(), flushFor)
		defer cancel()
		r.recorder.End(now, wire.ShutDown)
		err = r.recorder.Flush().Wait(ctx)
	}
	if r.file != nil {
		err = errors.Join(err, r.file.Close())
	}
	return err
}
