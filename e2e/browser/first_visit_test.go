package browser_test

import (
	"io"
	"net"
	"slices"
	"testing"
	"time"

	"golang.org/x/time/rate"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/lab/relay"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

const (
	slowRoundTrip = 300 * time.Millisecond
	slowBytes     = 1_600_000 / 8 // a second
)

type paced struct {
	io.Writer
	line *rate.Limiter
}

func (p paced) Write(data []byte) (int, error) {
	for packet := range slices.Chunk(data, p.line.Burst()) {
		time.Sleep(p.line.ReserveN(time.Now(), len(packet)).Delay())
		if _, err := p.Writer.Write(packet); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

// slowLine returns an address behind a line whose connections share its rate, and each spend a round trip on opening.
func slowLine(b *testing.B, target string) string {
	far, err := relay.NewTCP(target, linkmodel.Model{Floor: [2]time.Duration{slowRoundTrip / 2, slowRoundTrip / 2}}, 1)
	testkit.Check(b, err)
	front, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(b, err)
	b.Cleanup(func() { front.Close(); far.Close() })
	line := rate.NewLimiter(slowBytes, 1460)
	carry := func(near net.Conn) {
		defer near.Close()
		time.Sleep(slowRoundTrip)
		if server, err := net.Dial("tcp", far.Addr()); err == nil {
			go func() { _, _ = io.Copy(server, near); server.Close() }()
			_, _ = io.Copy(paced{near, line}, server)
		}
	}
	go func() {
		for near, err := front.Accept(); err == nil; near, err = front.Accept() {
			go carry(near)
		}
	}()
	return front.Addr().String()
}

const requestsMade = `1 + performance.getEntriesByType("resource").length`

func TestBothPagesComeInAFewRequests(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.openIn("de")
	d.want("the console makes 10 requests at most", requestsMade+` <= 10`)
	phone := d.browser.Open(d.room.Link(d.server.Addr), testbrowser.Options{Phone: true, Script: speaks("uk")})
	phone.WaitFor(`document.documentElement.lang === "uk"`)
	var requests int
	if phone.Eval(requestsMade, &requests); requests > 7 { // and its socket
		t.Errorf("the client's page makes %d requests", requests)
	}
}

// BenchmarkFirstVisit times a link, from opening it with nothing cached until the room has the page waiting.
// The target is 0.4 of release 0.2.0's time.
func BenchmarkFirstVisit(b *testing.B) {
	for release, binary := range map[string]string{"0.2.0": testkit.SecondRelease(b), "now": testkit.Binary(b)} {
		b.Run(release, func(b *testing.B) {
			browser := testbrowser.Start(b)
			var times []time.Duration
			var device, console float64
			for b.Loop() {
				server := testroom.Serve(b, binary)
				room, page := server.Room(), browser.Open("about:blank", testbrowser.Options{Phone: true})
				link, began := room.Link(slowLine(b, server.Addr)), time.Now()
				page.Eval(`setTimeout(() => (location.href = "`+link+`"))`, nil)
				room.Await("the page", func(s testroom.State) bool { return len(s.Devices) > 0 })
				times = append(times, time.Since(began))
				page.WaitFor(`document.readyState === "complete"`)
				page.Eval(requestsMade, &device)
				page.Close()
				page = browser.Open(server.Console, testbrowser.Options{})
				page.WaitText("Ready when you are")
				page.Eval(requestsMade, &console)
				page.Close()
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(judge.Quantile(times, 0.5).Seconds(), "median-s")
			b.ReportMetric(device, "requests")
			b.ReportMetric(console, "console-requests")
		})
	}
}
