//go:build linux

package main

import (
	"testing"
	"time"
)

func TestAStallExplainsOnlyTheLatenessThatItCovers(t *testing.T) {
	ms := func(from, until int64) span { return span{time.UnixMilli(from), time.UnixMilli(until)} }
	w := &witness{stalls: []span{ms(105, 112), ms(100, 110), ms(200, 203)}}
	for name, c := range map[string]struct {
		late span
		want bool
	}{
		"inside stalls of two cores":   {ms(100, 113), true},
		"two cores do not count twice": {ms(100, 117), false},
		"far longer than the stall":    {ms(200, 220), false},
		"short, but with no stall":     {ms(150, 151), false},
	} {
		if got := w.explains(c.late); got != c.want {
			t.Errorf("%s: explained is %t", name, got)
		}
	}
}
