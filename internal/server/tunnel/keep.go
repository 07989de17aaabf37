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
	// nameHeldFor is well over the time for which sish keeps a dead connection's name.
	nameHeldFor = 30 * time.Second
)

// attempt is one choice of a host, across its connections.
type attempt struct {
	Host
	request  request   // of the present connection
	anyName  bool      // the therapist has only just chosen, so no name is waited for
	taken    time.Time // since when the host has refused the name
	clashed  bool      // another computer has answered at the address
	noCert   *trouble  // why the authority last refused, and when
	noCertAt time.Time
}

func wait(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// keep connects again and again, until ctx ends.
func (t *Tunnel) keep(ctx context.Context, h *attempt) {
	if h.Address == "" {
		_ = t.watch(ctx, h, newPrinted()) // with an address given, it ends only with ctx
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
func (t *Tunnel) connect(ctx context.Context, h *attempt) *trouble {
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
	s, why := t.dial(ctx, h.Host, signer, func() time.Duration { return time.Duration(patience.Load()) })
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
	if h.request = h.requestTo(string(s.ServerVersion()), signer.PublicKey()); h.request.session {
		go s.listen(h.request.command, said) // beside the forward: one host answers that only once it can print, and another wants both within a second
	}
	switch granted, err := s.forward(h.request); {
	case err != nil:
		return quoting(ForwardRefused, errNoAnswer)
	case !granted && h.request.name != "localhost":
		return h.nameRefused()
	case !granted:
		return quoting(ForwardRefused, errForward, h.request.port)
	}
	go s.ping(ctx)
	go func() {
		for ok := true; ok; ok = wait(ctx, pingEvery) {
			patience.Store(int64(t.cfg.Patience()))
		}
	}()
	if why := t.watch(ctx, h, said); why != nil {
		return why
	} else if ctx.Err() == nil {
		return quoting(NoAddress, errNoAddress)
	}
	why, _ = errors.AsType[*trouble](context.Cause(ctx))
	return why // nil only if the caller's ctx has ended
}

func (h *attempt) nameRefused() *trouble {
	if h.taken.IsZero() {
		h.taken = time.Now()
	}
	if time.Since(h.taken) < nameHeldFor {
		return fail(NameTaken, errNameHeld, h.request.name)
	}
	return fail(Clash, errNameTaken, h.request.name)
}

// watch keeps the status true to whether the address works. It returns when ctx ends, if none is
// printed, or with why if that is not the name which clients have been sent, so that it is asked for again.
func (t *Tunnel) watch(ctx context.Context, h *attempt, said *printed) *trouble {
	began, pause := time.Now(), guessAfter
	if h.URL != "" {
		pause = 0
	}
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-said.announced:
		case <-time.After(pause):
		}
		addresses, _ := said.candidates()
		if h.URL != "" {
			addresses = []string{h.URL}
		}
		var last string
		t.recall(func(s *kept) { last = s.Last })
		switch r := h.request; {
		case len(addresses) == 0 && time.Since(began) > stepWithin:
			return nil
		case len(addresses) > 0 && r.named && !h.anyName && r.gave(last) && !r.gave(addresses[0]):
			return h.nameRefused()
		}
		if pause = min(max(2*pause, time.Second), longestPause); t.try(ctx, h, addresses) {
			pause, h.anyName, h.taken = recheckEvery, false, time.Time{}
		}
	}
}

// try opens the first of the addresses that works, or tells what is wrong with the first.
func (t *Tunnel) try(ctx context.Context, h *attempt, addresses []string) bool {
	var first *trouble
	for _, address := range addresses {
		why := t.verify(ctx, h, address)
		if ctx.Err() != nil {
			return false
		}
		if why == nil {
			t.opened(address, h.request.named && !h.request.gave(address))
			return true
		}
		first = cmp.Or(first, why)
	}
	if first != nil {
		t.failed(first)
	}
	return false
}
