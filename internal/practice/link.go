package practice

import (
	"cmp"
	"crypto/rand"
	"time"

	"antiphase/internal/host/problem"
)

// Link is what lets a client's devices ask to join.
type Link struct {
	Code    string    `json:"code"`
	Expires time.Time `json:"expires,omitzero"`
	Minutes int       `json:"link_minutes,omitempty"` // for which it was meant to last
	Since   time.Time `json:"link_since,omitzero"`    // when it, or its expiry, was set
	// Restored says that it came from a backup, so that another computer may know better.
	Restored bool `json:"link_restored,omitempty"`
}

func newLink() Link { return Link{Code: rand.Text(), Since: later(time.Time{})} }

// Expired reports whether it no longer works.
func (l Link) Expired() bool { return !l.Expires.IsZero() && !time.Now().Before(l.Expires) }

func inMinutes(minutes int) time.Time {
	return time.Now().Add(time.Duration(minutes) * time.Minute).UTC().Truncate(time.Second)
}

// renewed returns another link that ends when this one does, or if this one has, lasts as long.
func (l Link) renewed() Link {
	const week = 7 * 24 * 60 // for a link of release 0.2.0, which did not keep its length
	next := Link{Code: rand.Text(), Expires: l.Expires, Minutes: l.Minutes, Since: later(l.Since)}
	if l.Expired() {
		next.Expires = inMinutes(cmp.Or(l.Minutes, week))
	}
	return next
}

func (r *roster) revoke(c *Client) { r.Revoked, c.Link = r.Revoked.with(c.Code), c.renewed() }

// ReplaceLink revokes a client's link for good, and gives them another.
func (p *Practice) ReplaceLink(home string) (Client, error) {
	return p.edit(home, func(r *roster, c *Client) error {
		r.revoke(c)
		return nil
	})
}

const longestLink = 366 * 24 * 60 // minutes

// ErrLinkMinutes refuses a link's length.
var ErrLinkMinutes = problem.Define("link.minutes", problem.OutOfRange, "a link can expire in 1 to %d minutes, or with 0 never").In("minutes").With(longestLink)

// ExpireLink makes a client's link end in so many minutes, or with 0 never. One that has ended stays so, and is replaced.
func (p *Practice) ExpireLink(home string, minutes int) (Client, error) {
	if minutes < 0 || minutes > longestLink {
		return Client{}, ErrLinkMinutes
	}
	return p.edit(home, func(r *roster, c *Client) error {
		if c.Expired() {
			r.revoke(c)
		}
		if c.Expires, c.Minutes, c.Since = (time.Time{}), minutes, later(c.Since); minutes > 0 {
			c.Expires = inMinutes(minutes)
		}
		return nil
	})
}
