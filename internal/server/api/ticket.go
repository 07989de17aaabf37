package api

import (
	"crypto/rand"
	"maps"
	"net/http"
	"sync"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/record/report"
	"antiphase/internal/server/door"
)

// ticketLife is how long a ticket opens its record.
const ticketLife = 5 * time.Minute

// ticket opens one record to a new tab or a download, neither of which can
// send a header, without putting the token into an address.
type ticket struct {
	owner   *office.Office
	record  string
	expires time.Time
	revoked <-chan struct{} // that of the token that asked for it
}

func (t ticket) valid() bool {
	select {
	case <-t.revoked:
		return false
	default:
		return time.Now().Before(t.expires)
	}
}

// tickets is kept small by their short life and the limit on requests.
type tickets struct {
	mu     sync.Mutex
	issued map[string]ticket
}

func (a *API) issueTicket(c call) error {
	id := c.PathValue("id")
	if _, err := readRecord(c.office, id); err != nil {
		return err
	}
	secret := rand.Text()
	a.tickets.mu.Lock()
	maps.DeleteFunc(a.tickets.issued, func(_ string, t ticket) bool { return !t.valid() })
	a.tickets.issued[secret] = ticket{owner: c.office, record: id, expires: time.Now().Add(ticketLife), revoked: c.therapist.Revoked}
	a.tickets.mu.Unlock()
	base := apiPrefix[1:] + "/tickets/" + secret
	return c.ok(map[string]string{"report": base + "/report", "csv": base + "/csv"})
}

var errTicket = problem.Define("ticket.expired", problem.NotFound, "this address has expired; open the record from the console again")

func (a *API) redeemTicket(w http.ResponseWriter, r *http.Request) {
	a.tickets.mu.Lock()
	t := a.tickets.issued[r.PathValue("ticket")]
	a.tickets.mu.Unlock()
	var err error
	switch {
	case !t.valid():
		// Only a report for a person is asked for in a language. They get here by reloading its tab.
		if language, unknown := report.LanguageOf(r.URL.Query().Get("language")); unknown == nil && r.URL.Query().Has("language") {
			http.Error(w, language.Expired(), http.StatusNotFound)
			return
		}
		err = errTicket
	default:
		if err = a.pace(t.owner); err != nil {
			break
		}
		connOf(r).Prove(door.Trusted)
		err = showRecord(w, r, t.owner, t.record, r.PathValue("form"))
	}
	if err != nil {
		a.refuse(w, err)
	}
}
