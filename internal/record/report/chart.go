package report

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// The plot's place in a chart, in the units of its viewBox, 700 by 160.
const (
	plotLeft, plotRight = 44.0, 688.0
	plotTop, plotBottom = 8.0, 132.0
)

type point struct {
	at    time.Duration
	value float64
}

// chart is geometry for the template's SVG, which the page's own style colours
// for screen and paper. Every shape is one path, so size grows slowly with a session.
type chart struct {
	Target         name // if the session had several
	Title, Caption string
	Class          string
	Sets, Grid     string // paths
	Line, Dots     string
	Across, Up     []label

	span      time.Duration
	low, high float64
}

type label struct{ At, Text string }

// newChart draws the axes, with a line at each of the levels, and a band for each set.
func (l Language) newChart(s story, levels []float64) chart {
	c := chart{span: max(s.span, 10*time.Second), low: levels[0], high: levels[len(levels)-1]}
	var grid, sets strings.Builder
	for _, level := range levels {
		fmt.Fprintf(&grid, "M%g %.1fH%g", plotLeft, c.y(level), plotRight)
		c.Up = append(c.Up, label{fmt.Sprintf("%.1f", c.y(level)+4), l.sprintf("%.4g", level)})
	}
	step := timeStep(c.span)
	for at := time.Duration(0); at <= c.span; at += step {
		fmt.Fprintf(&grid, "M%.1f %gv4", c.x(at), plotBottom)
		c.Across = append(c.Across, label{fmt.Sprintf("%.1f", min(c.x(at), plotRight-12)), clockTime(at)})
	}
	for _, set := range s.Sets {
		fmt.Fprintf(&sets, "M%.1f %gV%gH%.1fV%gz", c.x(set.Began), plotTop, plotBottom, c.x(set.Began+set.Length), plotTop)
	}
	c.Grid, c.Sets = grid.String(), sets.String()
	return c
}

func (c *chart) x(at time.Duration) float64 {
	return plotLeft + (plotRight-plotLeft)*min(at.Seconds()/c.span.Seconds(), 1)
}

func (c *chart) y(value float64) float64 {
	return plotBottom - (plotBottom-plotTop)*(value-c.low)/(c.high-c.low)
}

// plot draws each spot once, however many points fall on it.
func (c *chart) plot(points []point, joined bool) {
	var line, dots strings.Builder
	drawn := map[[2]int]bool{}
	for _, p := range points {
		x, y := c.x(p.at), c.y(p.value)
		if spot := [2]int{int(x), int(y)}; !drawn[spot] {
			drawn[spot] = true
			fmt.Fprintf(&dots, "M%.1f %.1fh0", x, y)
		}
		if joined {
			fmt.Fprintf(&line, " %.1f %.1f", x, y)
		}
	}
	c.Line, c.Dots = line.String(), dots.String()
}

// timeStep returns a round interval that divides span into at most eight.
func timeStep(span time.Duration) time.Duration {
	for _, seconds := range []time.Duration{2, 5, 10, 30, 60, 120, 300, 600, 900, 1800} {
		if span <= 8*seconds*time.Second {
			return seconds * time.Second
		}
	}
	return (span / 8).Truncate(time.Hour) + time.Hour
}

// roundUp returns the first of 1, 2 or 5 times a power of ten that is at least value.
func roundUp(value float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(value)))
	for _, factor := range []float64{1, 2, 5} {
		if value <= factor*power {
			return factor * power
		}
	}
	return 10 * power
}

func (l Language) ratingCharts(s story, target string) []chart {
	var charts []chart
	add := func(points []point, class, title, caption string, levels ...float64) {
		if len(points) > 0 {
			c := l.newChart(s, levels)
			c.Class, c.Title, c.Caption = class, title, caption
			c.plot(points, true)
			charts = append(charts, c)
		}
	}
	add(s.ratings[target].sud, "sud", l.say("Distress (SUD)"), l.say("0 is none and 10 the worst."), 0, 2, 4, 6, 8, 10)
	add(s.ratings[target].voc, "voc", l.say("Belief (VoC)"), l.say("1 feels completely false and 7 completely true."), 1, 3, 5, 7)
	return charts
}
