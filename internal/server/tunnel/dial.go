package tunnel

import (
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"
)

const (
	// stepWithin limits each step of connecting.
	stepWithin = 10 * time.Second
	pingEvery  = time.Second
)

// wary is a connection that counts as dead when nothing has come for a while.
type wary struct {
	net.Conn
	patience func() time.Duration
}

func (c wary) Read(p []byte) (int, error) {
	_ = c.SetReadDeadline(time.Now().Add(c.patience())) // if it is closed, Read says so
	return c.Conn.Read(p)
}

// session is one SSH connection.
type session struct {
	ssh.Conn
	channels <-chan ssh.NewChannel
}

// dial signs in. The connection ends with ctx.
func (t *Tunnel) dial(ctx context.Context, h Host, signer ssh.Signer, patience func() time.Duration) (*session, *trouble) {
	user, address, _ := h.target()
	conn, err := (&net.Dialer{Timeout: stepWithin}).DialContext(ctx, "tcp", address)
	if errors.As(err, new(*net.DNSError)) {
		return nil, fail(UnknownHost, errUnknownHost, address)
	} else if err != nil {
		return nil, fail(Blocked, errBlocked, address, rootOf(err))
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	defer time.AfterFunc(2*stepWithin, func() { _ = conn.Close() }).Stop()

	var shown, pinned pin
	t.recall(func(s *kept) { pinned = s.Pins[address] })
	client, channels, requests, err := ssh.NewClientConn(wary{conn, patience}, address, &ssh.ClientConfig{
		User: user, Auth: []ssh.AuthMethod{ssh.PublicKeys(signer)}, HostKeyAlgorithms: algorithmsFor(pinned),
		HostKeyCallback: func(_ string, _ net.Addr, key ssh.PublicKey) error { // also at each later exchange of keys
			if shown = (pin{key.Type(), ssh.FingerprintSHA256(key)}); pinned == (pin{}) {
				pinned = shown
				t.pin(address, shown)
			}
			if shown.Fingerprint != pinned.Fingerprint {
				return errors.New("the host's key has changed")
			}
			return nil
		},
	})
	switch {
	case err == nil:
		go ssh.DiscardRequests(requests) // which answers the host's keep-alives
		return &session{client, channels}, nil
	case shown == (pin{}):
		return nil, fail(NotSSH, errNotSSH, address, rootOf(err))
	case shown.Fingerprint != pinned.Fingerprint:
		refused := fail(HostKeyChanged, errHostKey, address, pinned.Fingerprint, shown.Fingerprint)
		refused.offered = shown.Fingerprint
		return nil, refused
	case strings.Contains(err.Error(), "unable to authenticate"):
		return nil, fail(KeyRefused, errKeyRefused, address, user, publicKey(signer))
	}
	return nil, fail(Lost, errHungUp, address, rootOf(err))
}

func publicKey(signer ssh.Signer) string {
	return strings.TrimSpace(string(ssh.MarshalAuthorizedKey(signer.PublicKey())))
}

func (t *Tunnel) pin(address string, key pin) {
	t.change(func(s *kept) {
		if _, known := s.Pins[address]; known || len(s.Pins) < mostPins {
			s.Pins[address] = key
		}
	})
}

// algorithmsFor asks first for the kind of key that is pinned, since a host has several.
func algorithmsFor(pinned pin) []string {
	all := []string{ssh.KeyAlgoED25519, ssh.KeyAlgoECDSA256, ssh.KeyAlgoECDSA384, ssh.KeyAlgoECDSA521, ssh.KeyAlgoRSASHA512, ssh.KeyAlgoRSASHA256}
	switch pinned.Type {
	case "":
		return all
	case ssh.KeyAlgoRSA:
		return append([]string{ssh.KeyAlgoRSASHA512, ssh.KeyAlgoRSASHA256}, all...)
	}
	return append([]string{pinned.Type}, all...)
}

// forward asks for the remote port, as "ssh -R" does.
func (s *session) forward(r request) (granted bool, err error) {
	granted, _, err = s.SendRequest("tcpip-forward", true, ssh.Marshal(struct {
		Address string
		Port    uint32
	}{r.name, uint32(r.port)}))
	return granted, err
}

// listen opens a shell or gives a command, after which the host prints the address. It sends nothing more.
func (s *session) listen(command string, p *printed) {
	shell, requests, err := s.OpenChannel("session", nil)
	if err != nil {
		p.take(err.Error())
		return
	}
	go ssh.DiscardRequests(requests)
	go p.read(shell.Stderr())
	kind, payload := "shell", []byte(nil)
	if command != "" {
		kind, payload = "exec", ssh.Marshal(struct{ Command string }{command})
	}
	_, _ = shell.SendRequest(kind, false, payload) // if it is refused, no address comes
	p.read(shell)
}

// ping makes the host speak, so that silence means a dead connection.
func (s *session) ping(ctx context.Context) {
	for wait(ctx, pingEvery) {
		if _, _, err := s.SendRequest("keepalive@openssh.com", true, nil); err != nil {
			return
		}
	}
}

// carry hands on forwarded connections. It takes them itself, because ssh.Client
// refuses those whose origin is a name or whose port is not the one asked for.
func (s *session) carry(ctx context.Context, to chan<- net.Conn) {
	for offer := range s.channels {
		if offer.ChannelType() != "forwarded-tcpip" {
			_ = offer.Reject(ssh.Prohibited, "only forwarded connections are taken")
			continue
		}
		channel, requests, err := offer.Accept()
		if err != nil {
			continue
		}
		go ssh.DiscardRequests(requests)
		near, far := net.Pipe() // which has the deadlines that net/http needs and a channel lacks
		go func() {
			_, _ = io.Copy(far, channel)
			_ = far.Close()
		}()
		go func() {
			_, _ = io.Copy(channel, far)
			_ = channel.Close()
		}()
		select {
		case to <- near:
		case <-ctx.Done():
			_ = near.Close()
		}
	}
}
