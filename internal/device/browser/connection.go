package browser

import (
	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

// Socket is the way to one page. Neither method may block.
type Socket interface {
	standin.Socket
	// Close says why, after all that was sent, and ends the connection.
	Close(why *problem.Problem)
}

// Bye returns the message that sends a page away.
func Bye(why *problem.Problem) any {
	return struct {
		Type string `json:"type"`
		*problem.Problem
	}{"bye", why}
}

// Connection is one socket of one load of a page.
type Connection struct {
	page   *Page
	socket Socket
	run    wire.Boot
}

// stop is the newest stop of one load.
type stop struct {
	n      int // as the page counts them
	notice int // 0 if it raised none
	shown  bool
}

// MayConnect counts an attempt, and reports whether it is within the limit.
func (p *Page) MayConnect() bool { return p.connections.Allow() }

// Connect gives the present load a connection. Any earlier one must have been dismissed.
func (p *Page) Connect(now clock.Local, hello standin.Message, s Socket) *Connection {
	p.conn = &Connection{page: p, socket: s, run: p.run}
	if p.closed, p.remote = false, hello.Remote; hello.Key == p.key {
		p.formerKey = ""
	}
	p.load.Connect(now, hello, p.key, s)
	p.repeatShown()
	return p.conn
}

func (p *Page) repeatShown() {
	if p.stop.shown && p.conn != nil {
		p.conn.socket.Send(standin.Stopped(p.stop.n, true))
	}
}

// Run names the load that it belongs to.
func (c *Connection) Run() wire.Boot { return c.run }

// Current reports whether it has neither ended nor been replaced.
func (c *Connection) Current() bool { return c.page.conn == c }

// Synced reports whether the page's clock is known.
func (c *Connection) Synced(now clock.Local) bool { return c.page.load.State(now) == clock.Synced }

// Receive takes in, on a current connection, any message but a stop, which arrived no later than at.
func (c *Connection) Receive(now, at clock.Local, m standin.Message) { c.page.load.Receive(now, at, m) }

// AnswerStop says that the page's stop with that number was carried out, and raised that notice, or 0 for none.
func (c *Connection) AnswerStop(n, notice int) {
	if c.run == c.page.run {
		c.page.stop = stop{n: n, notice: notice}
	}
	c.socket.Send(standin.Stopped(n, false))
}

// End says that a current connection is over, and whether the page has promised that it is silent.
func (c *Connection) End(silent bool) {
	c.page.conn, c.page.closed = nil, silent
	c.page.load.Disconnect(silent)
}
