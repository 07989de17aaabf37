package api

import (
	"encoding/base64"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	qrcode "github.com/skip2/go-qrcode"

	"antiphase/internal/host/problem"
	"antiphase/internal/practice"
	"antiphase/internal/server/pages"
	"antiphase/internal/server/tunnel"
)

// JoinLink is what a therapist shows to a device.
type JoinLink struct {
	URL       string     `json:"url"`
	QR        string     `json:"qr"`
	Reachable bool       `json:"reachable"`
	Secure    bool       `json:"secure"`
	Address   string     `json:"address"`
	Addresses []address  `json:"addresses"`
	Expires   *time.Time `json:"expires"`
	Tunnel    bool       `json:"tunnel"`
	Readers   Readers    `json:"readers"`
}

// Readers says who, beside the therapist and the client, can read what passes over a link.
type Readers string

// The readers.
const (
	Nobody      Readers = "nobody"
	OnNetwork   Readers = "network" // it is not encrypted
	TunnelsHost Readers = "host"
	Proxy       Readers = "proxy"
)

func (a *API) readersOf(c call, link JoinLink) Readers {
	switch {
	case !link.Reachable, link.Tunnel && a.cfg.Tunnel.Status().Chosen.Private:
		return Nobody
	case !link.Secure:
		return OnNetwork
	case link.Tunnel:
		return TunnelsHost
	case a.cfg.PublicURL != nil && (c.TLS == nil || len(a.cfg.Names) == 0):
		return Proxy
	}
	return Nobody
}

func (a *API) linkRoutes() routes {
	return routes{
		"GET /rooms/{room}/link":   func(c call) error { return a.showLink(c, c.room.Link) },
		"POST /rooms/{room}/link":  func(c call) error { return a.showLink(c, c.room.ReplaceLink) },
		"PATCH /rooms/{room}/link": a.expireLink,
	}
}

func (a *API) expireLink(c call) error {
	body := struct{ Minutes int }{Minutes: -1}
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	return a.showLink(c, func() (practice.Link, error) { return c.room.ExpireLink(body.Minutes) })
}

// showLink makes its change only if the result can be shown.
func (a *API) showLink(c call, change func() (practice.Link, error)) error {
	base, shown, err := a.linkBase(c)
	if err != nil {
		return err
	}
	if through, _ := tunnel.ParseURL(a.cfg.Tunnel.Status().URL); through != nil && !c.URL.Query().Has("address") {
		base, shown.Address, shown.Reachable, shown.Tunnel = through.String(), through.Hostname(), true, true
	}
	link, err := change()
	if err != nil {
		return err
	}
	if !link.Expires.IsZero() {
		shown.Expires = &link.Expires
	}
	shown.URL, shown.Secure = base+"/join#"+link.Code, strings.HasPrefix(base, "https:")
	shown.Readers = a.readersOf(c, shown)
	if last, drawn := a.lastQR.Load(c.office); drawn && last.(qrCode).url == shown.URL {
		shown.QR = last.(qrCode).image
	} else if shown.QR, err = drawQR(shown.URL); err != nil {
		return err
	}
	a.lastQR.Store(c.office, qrCode{shown.URL, shown.QR})
	pages.ExpectClient()
	return c.ok(shown)
}

// qrCode is kept, since drawing one takes milliseconds and a megabyte.
type qrCode struct{ url, image string }

func drawQR(url string) (string, error) {
	const pixelsPerModule = -8 // a negative size is the library's way to say so
	png, err := qrcode.Encode(url, qrcode.Medium, pixelsPerModule)
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(png), err
}

var errAddress = problem.Define("link.address", problem.OutOfRange, "this computer no longer has that address; choose another").In("address")

// linkBase chooses the address under which devices are to find the server.
func (a *API) linkBase(c call) (string, JoinLink, error) {
	link := JoinLink{Addresses: []address{}}
	if public := a.cfg.PublicURL; public != nil {
		link.Address, link.Reachable = public.Hostname(), true
		return public.String(), link, nil
	}
	if name := CertifiedName(a.cfg.Names, hostOf(c.Host)); name != "" && name != "localhost" { // an IP address would not match
		link.Address, link.Reachable = name, true
		return BaseURL(true, name, a.cfg.Address.Port()), link, nil
	}
	bound := a.cfg.Address.Addr()
	link.Addresses = append(link.Addresses, address{Address: bound})
	if bound.IsUnspecified() {
		reachedAt, _ := netip.ParseAddr(hostOf(c.Host))
		link.Addresses = likeliestFirst(ownAddresses(), reachedAt)
	}
	chosen := link.Addresses[0]
	if wanted := c.URL.Query().Get("address"); wanted != "" {
		i := slices.IndexFunc(link.Addresses, func(a address) bool { return a.Address.String() == wanted })
		if i < 0 {
			return "", link, errAddress
		}
		chosen = link.Addresses[i]
	}
	link.Address, link.Reachable = chosen.Address.String(), !chosen.Address.IsLoopback()
	return BaseURL(c.TLS != nil, link.Address, a.cfg.Address.Port()), link, nil
}

// BaseURL returns the address of a server, as a browser would write it.
func BaseURL(secure bool, host string, port uint16) string {
	hostPort := net.JoinHostPort(host, strconv.Itoa(int(port)))
	if secure {
		return "https://" + strings.TrimSuffix(hostPort, ":443")
	}
	return "http://" + hostPort
}
