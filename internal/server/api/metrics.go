package api

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"antiphase/internal/office"
	"antiphase/internal/server/door"
)

// metrics counts across all therapists, and so names no room, device or person.
type metrics struct {
	handler  http.Handler
	registry *prometheus.Registry
	messages prometheus.Counter
	refusals *prometheus.CounterVec
}

func newMetrics(offices *office.Directory) *metrics {
	m := &metrics{
		messages: prometheus.NewCounter(prometheus.CounterOpts{Name: "antiphase_device_messages_total", Help: "Messages received from pages."}),
		refusals: prometheus.NewCounterVec(prometheus.CounterOpts{Name: "antiphase_refusals_total", Help: "Requests refused and devices sent away."}, []string{"code"}),
	}
	m.registry = prometheus.NewRegistry()
	m.registry.MustRegister(m.messages, m.refusals, census{
		offices: offices,
		rooms:   prometheus.NewDesc("antiphase_rooms", "Rooms.", []string{"phase"}, nil),
		devices: prometheus.NewDesc("antiphase_devices", "Devices.", []string{"status"}, nil),
	}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m.handler = promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
	return m
}

// watch adds the counts of a door's connections.
func (m *metrics) watch(entrance *door.Door) {
	limit := prometheus.NewDesc("antiphase_connections_limit", "The most connections that the descriptor limit allows.", nil, nil)
	open := prometheus.NewDesc("antiphase_connections", "Connections, by what they have proved.", []string{"rank"}, nil)
	displaced := prometheus.NewDesc("antiphase_connections_displaced_total", "Connections closed to let others in.", []string{"rank"}, nil)
	m.registry.MustRegister(prometheus.CollectorFunc(func(to chan<- prometheus.Metric) {
		count := entrance.Census()
		to <- prometheus.MustNewConstMetric(limit, prometheus.GaugeValue, float64(count.Connections))
		for rank, n := range count.Open {
			to <- prometheus.MustNewConstMetric(open, prometheus.GaugeValue, float64(n), door.Rank(rank).String())
			to <- prometheus.MustNewConstMetric(displaced, prometheus.CounterValue, float64(count.Displaced[rank]), door.Rank(rank).String())
		}
	}))
}

func (m *metrics) serve(c call) error {
	m.handler.ServeHTTP(c.w, c.Request)
	return nil
}

// census counts rooms and devices when asked, so that playing pays nothing for it.
type census struct {
	offices        *office.Directory
	rooms, devices *prometheus.Desc
}

func (c census) Describe(to chan<- *prometheus.Desc) {
	to <- c.rooms
	to <- c.devices
}

func (c census) Collect(to chan<- prometheus.Metric) {
	inUse := c.offices.Rooms()
	phases, statuses := map[string]float64{"idle": float64(max(c.offices.Count()-len(inUse), 0)), "playing": 0}, map[string]float64{"ready": 0, "lost": 0}
	for _, r := range inUse {
		state := r.State()
		phases[string(state.Phase)]++
		for _, d := range state.Devices {
			statuses[string(d.Status)]++
		}
	}
	for phase, n := range phases {
		to <- prometheus.MustNewConstMetric(c.rooms, prometheus.GaugeValue, n, phase)
	}
	for status, n := range statuses {
		to <- prometheus.MustNewConstMetric(c.devices, prometheus.GaugeValue, n, status)
	}
}
