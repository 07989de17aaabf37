package api

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"

	"antiphase/internal/host/problem"
)

// signInLife is how long a ticket to the console waits to be used.
const signInLife = 2 * time.Minute

// longestRoomID keeps the address short enough for a QR code that a camera can read.
const longestRoomID = 64

var (
	errSignInRoom = problem.Define("signIn.room", problem.OutOfRange, "room must be the id of a room").In("room")
	errSignInUsed = problem.Define("signIn.used", problem.Unauthorized, "this code has been used or has expired; show a new one in the console")
)

// signIns are tickets that give a token once. They stand in for it where an address can be
// seen by others: in a QR code, or among a browser's arguments.
type signIns struct {
	mu     sync.Mutex
	issued map[string]signIn
	since  time.Time // the server's start
}

type signIn struct {
	token   string
	expires time.Time
}

func (s signIn) expired() bool { return !time.Now().Before(s.expires) }

// issue returns the console's address with a new ticket.
func (t *signIns) issue(base, token string) (address string, expires time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	maps.DeleteFunc(t.issued, func(_ string, s signIn) bool { return s.expired() })
	ticket, expires := rand.Text(), time.Now().Add(signInLife)
	t.issued[ticket] = signIn{token, expires}
	return base + "/#ticket=" + ticket, expires
}

// OwnerTicket is made without the server's help, so that a second start can open the first one's console.
func OwnerTicket(token string, at time.Time) string {
	stamp := strconv.FormatInt(at.UnixNano(), 36)
	mac := hmac.New(sha256.New, []byte(token))
	mac.Write([]byte("sign in at " + stamp))
	return stamp + "-" + hex.EncodeToString(mac.Sum(nil)[:16])
}

// redeem returns "" unless the ticket is good.
func (t *signIns) redeem(ticket, ownerToken string) (token string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	s, known := t.issued[ticket]
	stamp, _, _ := strings.Cut(ticket, "-")
	nanos, _ := strconv.ParseInt(stamp, 36, 64) // the comparison refuses what is none
	if at := time.Unix(0, nanos); !known && !at.Before(t.since) && hmac.Equal([]byte(ticket), []byte(OwnerTicket(ownerToken, at))) {
		s = signIn{ownerToken, at.Add(signInLife)}
	}
	if s.token == "" || s.expired() {
		return ""
	}
	t.issued[ticket] = signIn{expires: s.expires} // it is used up
	return s.token
}

func (a *API) offerSignIn(c call) error {
	base, link, err := a.linkBase(c)
	if err != nil {
		return err
	}
	address, expires := a.signIns.issue(base, c.token)
	if id := c.URL.Query().Get("room"); id != "" {
		if len(id) > longestRoomID {
			return errSignInRoom
		}
		address += "&screen=second&room=" + url.QueryEscape(id)
	}
	link.URL, link.Expires, link.Secure = address, new(expires.UTC().Truncate(time.Second)), strings.HasPrefix(base, "https:")
	link.Readers = a.readersOf(c, link)
	if link.QR, err = drawQR(link.URL); err != nil {
		return err
	}
	return c.ok(link)
}

func (a *API) signIn(w http.ResponseWriter, r *http.Request) {
	token := a.signIns.redeem(r.PathValue("ticket"), a.cfg.Gate.OwnerToken())
	if _, valid := a.cfg.Gate.Authenticate(token); !valid {
		a.refuse(w, errSignInUsed)
		return
	}
	reply(w, http.StatusOK, map[string]string{"token": token})
}
