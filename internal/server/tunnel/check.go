package tunnel

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"encoding/hex"
	"errors"
	"net/http"
	"time"

	"github.com/coder/websocket"
)

// SocketPath is where devices connect. An address is checked there, so that the check takes their way.
const SocketPath = "/api/v1/device"

const (
	proofHeader = "Antiphase-Proof"
	checkWithin = 8 * time.Second
)

func (t *Tunnel) proof(challenge string) string {
	mac := hmac.New(sha256.New, []byte(t.secret))
	mac.Write([]byte(challenge))
	return hex.EncodeToString(mac.Sum(nil))
}

// Prove adds to the answer at SocketPath what shows that this very process gave it, if that was asked for.
func (t *Tunnel) Prove(w http.ResponseWriter, r *http.Request) {
	if challenge := r.URL.Query().Get("prove"); challenge != "" {
		w.Header().Set(proofHeader, t.proof(challenge))
	}
}

// verify returns nil if that address leads to this process, and to no other.
func (t *Tunnel) verify(ctx context.Context, h *attempt, address string) (why *trouble) {
	const usual, afterClash = 5, 16 // each try reaches the other of two computers half of the time
	tries := 1
	var trust *tls.Config
	if h.Private {
		if trust, why = t.secure(ctx, h); why != nil {
			return why
		}
	}
	if h.request.shared {
		tries = usual
	}
	if h.clashed {
		tries = afterClash
	}
	for ; tries > 0 && why == nil; tries-- {
		why = t.check(ctx, address, trust)
	}
	h.clashed = why != nil && (h.clashed || why.cause == Clash)
	return why
}

// check returns nil if a WebSocket to that address reaches this process. With no trust it takes what a browser would.
func (t *Tunnel) check(ctx context.Context, address string, trust *tls.Config) *trouble {
	ctx, cancel := context.WithTimeout(ctx, checkWithin)
	defer cancel()
	client := &http.Client{
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: trust, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	challenge := rand.Text()
	conn, answer, err := websocket.Dial(ctx, address+SocketPath+"?prove="+challenge, &websocket.DialOptions{HTTPClient: client}) //nolint:bodyclose // the library does
	if conn != nil {
		_ = conn.CloseNow()
	}
	certificate, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case errors.Is(err, errOtherKey):
		return fail(Impostor, errImpostor, address)
	case untrusted:
		return fail(BadCertificate, errCertificate, address, certificate.Err)
	case answer == nil:
		return fail(Unreachable, errUnreachable, address, rootOf(err))
	case answer.Header.Get(proofHeader) != "" && answer.Header.Get(proofHeader) != t.proof(challenge):
		return fail(Clash, errClash, address)
	case answer.Header.Get(proofHeader) != t.proof(challenge):
		return fail(WrongAddress, errWrongAddress, address, answer.StatusCode)
	case err != nil:
		return fail(NoWebSockets, errNoWebSockets, address)
	}
	return nil
}

func rootOf(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}
