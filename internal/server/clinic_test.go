package server_test

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/coder/websocket"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/server"
	"antiphase/internal/server/account"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testroom"
)

// clinic is a whole server on a network in memory, in simulated time. A test
// fails if it leaves a goroutine behind.
type clinic struct {
	*testing.T
	testroom.Client // the owner
	cfg             server.Config
	log             string // its path
	room            string // the owner's first
	phones          []*phone
	network         atomic.Pointer[network]
	files           atomic.Int64 // its descriptor limit
	shutDown        func()
}

func visit(t *testing.T, script func(*clinic)) { visitWith(t, server.Config{}, script) }

// visitWith runs a script, and then checks that no two zones of one person came within the dead time.
func visitWith(t *testing.T, cfg server.Config, script func(*clinic)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		c, born := &clinic{T: t, cfg: cfg, log: filepath.Join(t.TempDir(), "log")}, time.Now()
		log, err := os.Create(c.log)
		c.must(err)
		defer log.Close()
		if c.cfg.Folder == "" {
			c.cfg.Folder = t.TempDir()
		}
		c.cfg.Address, c.cfg.Version = netip.MustParseAddrPort("192.0.2.1:7480"), "1.2.3"
		c.cfg.Now = func() clock.Local { return clock.Local(time.Hour + time.Since(born)) }
		c.cfg.Log = slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug}))
		c.Client = testroom.Client{TB: t, Base: "http://" + c.cfg.Address.String(), HTTP: &http.Client{Transport: &http.Transport{
			DisableKeepAlives: true,
			DialContext:       func(context.Context, string, string) (net.Conn, error) { return c.network.Load().dial() },
		}}}
		c.files.Store(1 << 20)
		c.boot()
		defer func() {
			c.shutDown()
			c.wait(time.Minute)
		}()
		c.room = c.FirstRoom()
		script(c)
		people := map[string][]judge.Turn{}
		for _, p := range c.phones {
			people[p.person] = judge.Merge(people[p.person], p.Pulses())
		}
		for _, pulses := range people {
			for _, gap := range judge.CloserThan(plan.DeadTime, pulses) {
				t.Errorf("zones overlap: %v", gap)
			}
		}
	})
}

func (c *clinic) boot() {
	c.Helper()
	var err error
	c.cfg.Gate, err = account.OpenGate(c.cfg.Folder, c.cfg.Log)
	c.must(err)
	s, err := server.New(c.cfg)
	c.must(err)
	ctx, cancel := context.WithCancel(context.Background())
	n, ended := newNetwork(), make(chan error)
	c.network.Store(n)
	go func() { ended <- s.Serve(ctx, n, func() int { return int(c.files.Load()) }) }()
	c.Token, c.shutDown = c.cfg.Gate.OwnerToken(), sync.OnceFunc(func() {
		cancel()
		c.must(<-ended)
	})
}

// crash cuts every connection without a word, and keeps the data folder as it is at this instant.
func (c *clinic) crash() {
	c.Helper()
	c.wait(0)
	copied := c.TempDir()
	c.must(os.CopyFS(copied, os.DirFS(c.cfg.Folder)))
	c.network.Load().cut()
	c.shutDown()
	c.cfg.Folder = copied
}

func (c *clinic) wait(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (c *clinic) must(err error) {
	c.Helper()
	testkit.Check(c.T, err)
}

func equal[T comparable](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if got != want {
		tb.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func contains(tb testing.TB, what, got, want string) {
	tb.Helper()
	if !strings.Contains(got, want) {
		tb.Errorf("%s: got %q, want it to hold %q", what, got, want)
	}
}

// do calls a route of the first room, such as "POST /start", which must succeed.
func (c *clinic) do(route, body string) (state office.State) {
	c.Helper()
	c.Call(c.inRoom(route), body, &state)
	return state
}

func (c *clinic) inRoom(route string) string {
	method, path, _ := strings.Cut(route, " ")
	return method + " /rooms/" + c.room + path
}

func (c *clinic) state() office.State {
	c.Helper()
	return c.do("GET", "")
}

func (c *clinic) refused(answer testroom.Answer, status int, code problem.Code) problem.Problem {
	c.Helper()
	if answer.Status != status || answer.Refusal().Code != code {
		c.Errorf("got %d %s, want %d with the code %s", answer.Status, answer.Body, status, code)
	}
	return answer.Refusal()
}

// as returns a client with another token.
func (c *clinic) as(token string) testroom.Client {
	other := c.Client
	other.Token = token
	return other
}

func (c *clinic) colleague(name string) testroom.Client {
	c.Helper()
	token, err := account.Tokens{Folder: c.cfg.Folder}.Add(name)
	c.must(err)
	return c.as(token)
}

// phone is a page and its newest connection.
type phone struct {
	*testroom.Page
	conn   *websocket.Conn
	id     string // once it is admitted
	person string // who holds it, where there are several
}

// knock connects a new page, with a clock of its own.
func (c *clinic) knock(name string, proof testroom.Fields) *phone {
	c.Helper()
	n := len(c.phones)
	p := &phone{Page: testroom.NewPage(name, time.Duration(n)*time.Hour, float64(n%5*40-80))}
	c.phones = append(c.phones, p)
	c.connect(p, proof)
	return p
}

func (c *clinic) connect(p *phone, proof testroom.Fields) {
	c.Helper()
	p.conn = c.Connect(p.Page, proof)
	c.wait(0)
}

func (c *clinic) byLink() testroom.Fields { return testroom.Fields{"code": c.Code(c.room)} }

func (c *clinic) admit(name string) *phone {
	c.Helper()
	p := c.knock(name, c.byLink())
	p.id = c.Admit(c.room, name, "").ID
	return p
}

func (c *clinic) pair() (left, right *phone) {
	c.Helper()
	return c.admit("L"), c.admit("R")
}

func (c *clinic) pulses() []judge.Turn {
	var all []judge.Turn
	for _, p := range c.phones {
		all = append(all, p.Pulses()...)
	}
	return judge.Merge(all)
}

func (c *clinic) silentSince(t time.Time) {
	c.Helper()
	for _, p := range c.pulses() {
		if p.Off.After(t) {
			c.Fatalf("%s played until %v too late", p.Device, p.Off.Sub(t))
		}
	}
}

// playsASet checks that a set of three passes is played whole.
func (c *clinic) playsASet() {
	c.Helper()
	before := len(c.pulses())
	c.do("POST /start", `{"hz":1,"passes":3}`)
	c.wait(4 * time.Second)
	equal(c, "pulses in the set", len(c.pulses())-before, 6)
}
