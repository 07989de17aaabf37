package tunnel

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"
	"time"

	"antiphase/internal/host/problem"
)

const (
	guessAfter   = 3 * time.Second // with no announcement, the other links are tried
	recheckEvery = 30 * time.Second
	longestPause = 5 * time.Second
	// refusedPause is long, since hosts ban those who fail to sign in often.
	refusedPause = time.Minute
)

func wait(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// keep connects again and again, until ctx ends.
func (t *Tunnel) keep(ctx context.Context, h Host) {
	if h.Address == "" {
		t.watch(ctx, h, newPrinted())
		return
	}
	for pause := time.Duration(0); wait(ctx, pause); {
		why := t.connect(ctx, h)
		if ctx.Err() != nil {
			return
		}
		switch {
		case why.cause == KeyRefused || why.cause == HostKeyChanged:
			pause = refusedPause
		case t.Status().State == Open:
			pause = 500 * time.Millisecond
		default:
			pause = min(max(2*pause, time.Second), longestPause)
		}
		t.failed(why)
	}
}

// connect holds one connection, and returns why it has ended.
func (t *Tunnel) connect(ctx context.Context, h Host) *trouble {
	if t.unreadable != nil {
		return &trouble{cause: BadSettings, what: problem.Of(t.unreadable)}
	}
	signer, why := t.signer()
	if why != nil {
		return why
	}
	t.update(func(s *Status) { s.PublicKey = publicKey(signer) })
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	var patience atomic.Int64
	patience.Store(int64(stepWithin))
	s, why := t.dial(ctx, h, signer, func() time.Duration { return time.Duration(patience.Load()) })
	if why != nil {
		return why
	}
	said := newPrinted()
	quoting := func(cause Cause, what *problem.Problem, args ...any) *trouble {
		if _, last := said.candidates(); last != "" {
			return fail(cause, errLastWords, what.With(args...), last)
		}
		return fail(cause, what, args...)
	}
	go func() {
		end(fail(Lost, errLost, rootOf(cmp.Or(s.Wait(), errors.New("closed")))))
	}()
	go s.carry(ctx, t.arrivals)
	if h.URL == "" {
		go s.listen(said) // beside the forward: one host answers that only once it can print, and another wants both within a second
	}
	if granted, err := s.forward(h.forwarded()); err != nil {
		return quoting(ForwardRefused, errNoAnswer)
	} else if !granted {
		return quoting(ForwardRefused, errForward, h.forwarded())
	}
	go s.ping(ctx)
	go func() {
		for ok := true; ok; ok = wait(ctx, pingEvery) {
			patience.Store(int64(t.cfg.Patience()))
		}
	}()
	if t.watch(ctx, h, said); ctx.Err() == nil {
		return quoting(NoAddress, errNoAddress)
	}
	why, _ = errors.AsType[*trouble](context.Cause(ctx))
	return why // nil only if the caller's ctx has ended
}

// watch keeps the status true to whether the address works. It returns when ctx ends, or if none is printed.
func (t *Tunnel) watch(ctx context.Context, h Host, said *printed) {
	began, pause := time.Now(), guessAfter
	if h.URL != "" {
		pause = 0
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-said.announced:
		case <-time.After(pause):
		}
		addresses, _ := said.candidates()
		if h.URL != "" {
			addresses = []string{h.URL}
		}
		if len(addresses) == 0 && time.Since(began) > stepWithin {
			return
		}
		if pause = min(max(2*pause, time.Second), longestPause); t.try(ctx, addresses) {
			pause = recheckEvery
		}
	}
}

// try opens the first of the addresses that works, or tells what is wrong with the first.
func (t *Tunnel) try(ctx context.Context, addresses []string) bool {
	var first *trouble
	for _, address := range addresses {
		why := t.check(ctx, address)
		if ctx.Err() != nil {
			return false
		}
		if why == nil {
			t.opened(address)
			return true
		}
		first = cmp.Or(first, why)
	}
	if first != nil {
		t.failed(first)
	}
	return false
}
