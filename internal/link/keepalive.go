package link

import (
	"time"

	"antiphase/internal/host/problem"
)

const (
	// idleLimit is the silence after which the side that dialled asks for a sign
	// of life. The other side waits a little longer, so that only one asks.
	idleLimit  = 6 * time.Second
	idleMargin = 1500 * time.Millisecond

	pingTries    = 3
	pingPatience = time.Second
	// doubtPatience applies once there is cause to think that the peer has restarted.
	doubtPatience = 350 * time.Millisecond
)

var errSilent = problem.Define("link.silent", "", "no answer after 3 tries")

// hear notes a genuine packet from the peer.
func (s *session) hear(now time.Time) {
	s.heard = now
	if s.stage != live {
		return
	}
	s.pings, s.patience, s.pingAt = 0, pingPatience, now.Add(idleLimit)
	if !s.dialed {
		s.pingAt = s.pingAt.Add(idleMargin)
	}
}

// doubt asks for a sign of life now, unless that is being done already.
func (s *session) doubt(now time.Time, patience time.Duration) {
	if s.pings == 0 || patience < s.patience {
		s.pings, s.patience, s.pingAt = 0, patience, now
	}
}

// keepAlive sends a ping when one is due. It counts pings, not seconds, so a
// process that was paused does not blame its peer.
func (s *session) keepAlive(now time.Time) error {
	if now.Before(s.pingAt) {
		return nil
	}
	if s.pings == pingTries {
		return errSilent
	}
	s.pings++
	s.pingAt = now.Add(s.patience)
	s.send(contentPing, nil)
	return nil
}
