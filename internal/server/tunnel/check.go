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

// check returns nil if a WebSocket to that address reaches this process.
func (t *Tunnel) check(ctx context.Context, address string) *trouble {
	ctx, cancel := context.WithTimeout(ctx, checkWithin)
	defer cancel()
	client := &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	challenge := rand.Text()
	conn, answer, err := websocket.Dial(ctx, address+SocketPath+"?prove="+challenge, &websocket.DialOptions{HTTPClient: client}) //nolint:bodyclose // the library does
	if conn != nil {
		_ = conn.CloseNow()
	}
	certificate, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case untrusted:
		return fail(BadCertificate, errCertificate, address, certificate.Err)
	case answer == nil:
		return fail(Unreachable, errUnreachable, address, rootOf(err))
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
