package udp

import (
	"math/rand/v2"
	"net/netip"
	"testing"
	"time"

	"antiphase/internal/core/clock"
)

func TestAnAgeIsNeverOverstatedWhenTheWallClockIsStepped(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	within := func(d time.Duration) time.Duration { return time.Duration(random.Int64N(int64(d))) >> random.IntN(20) }
	corrected := 0
	for range 2000 {
		var a ages
		stepAt, step := within(2*time.Second), within(time.Second)*time.Duration(random.IntN(3)-1)
		wall := func(t time.Duration) time.Duration {
			if t >= stepAt {
				return t + step
			}
			return t
		}
		var arrival, read time.Duration
		for range 50 {
			arrival += within(time.Second)
			read = max(read, arrival) + within(time.Second)
			age := a.atLeast(wall(arrival), wall(read), read)
			if age > read-arrival {
				t.Fatalf("a packet that waited %v is said to have waited %v, after a step of %v", read-arrival, age, step)
			}
			if age > 0 {
				corrected++
			}
		}
	}
	if corrected < 10000 {
		t.Errorf("only %d stamps were corrected", corrected)
	}
}

func TestTheWaitInTheSocketIsTakenOffTheStamp(t *testing.T) {
	now := func() clock.Local { return clock.Local(time.Now().UnixNano()) }
	s, err := Open(Config{Listen: "127.0.0.1:0", Now: now})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	// A busy machine can make a stamp unusable, but never early.
	for range 200 {
		sent := now()
		s.port.write([]byte("x"), netip.MustParseAddrPort(s.String()))
		time.Sleep(20 * time.Millisecond)
		asked := now()
		_, _, at, err := s.port.read(make([]byte, 8))
		if err != nil || at < sent {
			t.Fatalf("stamped %v after sending: %v", at.Sub(sent), err)
		}
		if at < asked.Add(-10*time.Millisecond) {
			return
		}
	}
	t.Error("no stamp was earlier than the read")
}
