package clock

import (
	"slices"
	"time"
)

const historySize = 16

// history holds the newest values of a series.
type history struct {
	values [historySize]float64 // the newest first
	count  int
}

func (h *history) add(v float64) {
	copy(h.values[1:], h.values[:])
	h.values[0] = v
	h.count = min(h.count+1, historySize)
}

// newest returns up to n values, the newest first.
func (h *history) newest(n int) []float64 { return h.values[:min(n, h.count)] }

func (h *history) all() []float64 { return h.values[:h.count] }

// median returns zero if there are no values.
func (h history) median() float64 {
	v := h.all()
	if len(v) == 0 {
		return 0
	}
	slices.Sort(v)
	return (v[(len(v)-1)/2] + v[len(v)/2]) / 2
}

func square(v float64) float64 { return v * v }

func clamp(v, least, most float64) float64 { return min(max(v, least), most) }

// duration converts from seconds, and stays in range however wild a guess is.
func duration(seconds float64) time.Duration {
	return time.Duration(clamp(seconds*1e9, -Never, Never))
}
