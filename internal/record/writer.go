package record

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
)

const (
	// maxQueue is how many bytes may wait for the disk. Timing entries get only
	// half of it, so that in a long outage the sets are what is kept.
	maxQueue = 64 << 10
	// stuckAfter is how long a write may take before the therapist is warned.
	stuckAfter = 2 * time.Second
	// retryAfter is the pause after a failed write.
	retryAfter = 2 * time.Second
	// waitLimit is how long a Receipt is waited for at most.
	waitLimit = 10 * time.Second
)

// ErrDisk is behind every failure to get an entry onto the disk.
var ErrDisk = problem.Define("record.disk", problem.NotSaved, "the record is not being saved: %w. Sets play as usual")

var (
	errStuck = problem.Define("record.stuck", "", "the disk is not answering")
	errFull  = problem.Define("record.full", "", "the disk is full, and saving resumes once there is space")
)

// Writer appends to one record from any goroutine. While the disk keeps up it
// holds no goroutine, buffer or open file, so it needs no closing.
type Writer struct {
	id      string
	append  func(lines []byte, durable bool) error // never called twice at once
	warn    func(warning error)
	giveWay func() // or nil

	mu       sync.Mutex
	queue    []queued
	waiting  int   // bytes in the queue and in the write under way
	lost     int   // entries dropped since the last gap entry
	lostAtMS int64 // when the last of them happened
	draining bool
	retry    *time.Timer
	deleted  bool
	warning  string // as last told
}

type queued struct {
	line    []byte
	durable bool
	done    chan error // nil unless a caller waits
}

// Begin returns the writer of a new record, without touching the disk. warn,
// if not nil, is told why entries are not reaching the disk, and nil once they do again, on a goroutine of the writer's.
func (s *Store) Begin(h Header, warn func(warning error)) *Writer {
	h.Format, h.Started, h.Label = Format, h.Started.Truncate(time.Millisecond), shorten(h.Label)
	header, _ := encodeLine(h) // only a year beyond 9999 could fail
	id := newID(h.Started)
	return &Writer{giveWay: s.GiveWay, id: id, append: (&file{store: s, name: nameOf(id), header: header}).append, warn: warn}
}

// shorten keeps a name far below MaxLine.
func shorten(name string) string { return fmt.Sprintf("%.200s", name) }

// ID returns the record's ID in its store.
func (w *Writer) ID() string { return w.id }

// Append queues an entry and never waits for the disk. When the queue is full
// the entry is dropped, and the record later says how many were.
func (w *Writer) Append(e Entry) {
	line, err := encodeLine(e)
	limit := maxQueue
	if e.Kind == KindSync || e.Kind == KindActivation {
		limit /= 2
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if err != nil || w.waiting+len(line) > limit {
		w.lost, w.lostAtMS = w.lost+1, e.AtMS
		return
	}
	w.enqueue(queued{line: line, durable: e.Kind == KindSetEnd || e.Kind == KindSessionEnd})
}

// Keep queues a therapist's words, which are tried until the disk takes them and are never dropped. The caller limits their number.
func (w *Writer) Keep(e Entry) {
	line, _ := encodeLine(e) // the longest note fits a line
	w.mu.Lock()
	defer w.mu.Unlock()
	w.enqueue(queued{line: line, durable: true})
}

// Receipt stands for entries that are on their way to the disk. The zero value stands for none.
type Receipt struct {
	Record string // the ID
	writer *Writer
	done   chan error
}

// Submit queues an entry that the therapist is to see as saved. If the disk
// refuses it, it is not tried again: the therapist is told, and still has it.
func (w *Writer) Submit(e Entry) Receipt {
	line, err := encodeLine(e)
	return w.submit(line, err)
}

// Flush returns a receipt for all that was appended so far.
func (w *Writer) Flush() Receipt { return w.submit(nil, nil) }

func (w *Writer) submit(line []byte, err error) Receipt {
	receipt := Receipt{Record: w.id, writer: w, done: make(chan error, 1)}
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case err != nil:
		receipt.done <- err
	case w.waiting > 2*maxQueue:
		receipt.done <- explain(errStuck)
	default:
		w.enqueue(queued{line: line, durable: true, done: receipt.done})
	}
	return receipt
}

// Wait returns nil only once the entry, and all before it, are on the disk. The
// error wraps ErrDisk, or is ErrNotFound after a deletion. Call it once.
func (r Receipt) Wait(ctx context.Context) error {
	if r.writer == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, waitLimit)
	defer cancel()
	select {
	case err := <-r.done:
		return err
	case <-ctx.Done():
		r.writer.withdraw(r.done)
		return explain(errStuck)
	}
}

func (w *Writer) isDeleted() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.deleted
}

// withdraw takes back an entry whose caller gave up and will offer it again.
func (w *Writer) withdraw(done chan error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if i := slices.IndexFunc(w.queue, func(q queued) bool { return q.done == done }); i >= 0 {
		w.waiting -= len(w.queue[i].line)
		w.queue = slices.Delete(w.queue, i, i+1)
	}
}

// enqueue needs mu. After a failure only a waiting caller cuts the pause short.
func (w *Writer) enqueue(q queued) {
	w.queue = append(w.queue, q)
	w.waiting += len(q.line)
	if !w.draining || q.done != nil && w.retry != nil && w.retry.Stop() {
		w.draining = true
		go w.drain()
	}
}

// drain writes until the queue is empty. Only one runs at a time.
func (w *Writer) drain() {
	if w.giveWay != nil {
		w.giveWay()
	}
	for batch := w.take(); batch != nil; batch = w.take() {
		err := w.write(batch)
		w.setWarning(err)
		if again := w.settle(batch, err); again {
			return
		}
	}
}

func (w *Writer) take() []queued {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.lost > 0 && w.waiting < maxQueue/2 {
		line, _ := encodeLine(Entry{Kind: KindGap, AtMS: w.lostAtMS, Lost: w.lost})
		w.queue, w.waiting, w.lost = append(w.queue, queued{line: line}), w.waiting+len(line), 0
	}
	batch := w.queue
	w.queue, w.retry, w.draining = nil, nil, batch != nil
	return batch
}

func (w *Writer) write(batch []queued) error {
	var lines []byte
	durable := false
	for _, q := range batch {
		lines, durable = append(lines, q.line...), durable || q.durable
	}
	warned := make(chan struct{})
	stuck := time.AfterFunc(stuckAfter, func() {
		defer close(warned)
		w.setWarning(errStuck)
	})
	err := w.append(lines, durable)
	if !stuck.Stop() {
		<-warned // or it could land after the all-clear
	}
	return err
}

// settle answers those who wait and, after a failure that may pass, keeps the
// other entries for another try. It reports whether one is scheduled.
func (w *Writer) settle(batch []queued, err error) (again bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.deleted = errors.Is(err, ErrNotFound)
	passing := err != nil && !w.deleted && !errors.Is(err, errTooLarge)
	var kept []queued
	for _, q := range batch {
		if q.done == nil && passing {
			kept = append(kept, q)
			continue
		}
		w.waiting -= len(q.line)
		if q.done != nil {
			q.done <- explain(err)
		}
	}
	if kept == nil {
		return false
	}
	pause := retryAfter
	if slices.ContainsFunc(w.queue, func(q queued) bool { return q.done != nil }) {
		pause = 0
	}
	w.queue = append(kept, w.queue...)
	w.retry = time.AfterFunc(pause, w.drain)
	return true
}

func (w *Writer) setWarning(err error) {
	if err = explain(err); !errors.Is(err, ErrDisk) {
		err = nil
	}
	warning := ""
	if err != nil {
		warning = err.Error()
	}
	w.mu.Lock()
	changed := warning != w.warning
	w.warning = warning
	w.mu.Unlock()
	if changed && w.warn != nil {
		w.warn(err)
	}
}

// explain puts a failed write in a therapist's words, naming no record.
func explain(err error) error {
	if err == nil || errors.Is(err, ErrNotFound) {
		return err
	}
	if p := problem.Of(err); errors.Is(p, vault.ErrUnsaved) || errors.Is(p, vault.ErrUnreadable) {
		err = p.Unwrap()[0]
	}
	if errors.Is(problem.Of(err), problem.ErrDiskFull) {
		err = errFull
	}
	return ErrDisk.With(err)
}
