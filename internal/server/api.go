package server

import (
	"fmt"
	"maps"
	"net/http"
	"net/netip"
	"strings"

	"antiphase/internal/record"
	"antiphase/internal/room"
	"antiphase/internal/server/account"
	"antiphase/internal/server/door"
)

// APIVersion is the version in the API's paths.
const APIVersion = 1

const (
	apiPrefix = "/api/v1"
	stopRoute = "POST /rooms/{room}/stop"
)

var (
	errUnauthorized    = room.Refuse(unauthorized, "this needs a valid token: use the address that 'antiphase serve' printed, or send 'Authorization: Bearer TOKEN'")
	errTooManyRequests = &room.Refusal{
		Code: room.TooFast, RetryMS: 1000 / requestsPerSecond,
		Message: fmt.Sprintf("a therapist may make %d requests a second", requestsPerSecond),
	}
)

// call is a request whose token has been checked.
type call struct {
	*http.Request
	w         http.ResponseWriter
	token     string
	therapist account.Therapist
	practice  *practice
	room      *listing // if the route names one; it is the therapist's own
}

func (c call) ok(body any) error {
	reply(c.w, http.StatusOK, body)
	return nil
}

// fromConsole knows a console by its Origin, which browsers send and scripts do not.
func (c call) fromConsole() bool { return c.Header.Get("Origin") != "" }

// apiRoutes returns every route under apiPrefix that takes the token in a header.
func (s *Server) apiRoutes() map[string]func(call) error {
	routes := s.roomRoutes()
	maps.Copy(routes, presetRoutes())
	maps.Copy(routes, s.recordRoutes())
	maps.Copy(routes, s.targetRoutes())
	maps.Copy(routes, s.noteRoutes())
	maps.Copy(routes, s.tunnelRoutes())
	routes["GET /server"] = s.describe
	routes["POST /backup"], routes["POST /restore"] = s.sendBackup, s.takeBackup
	routes["GET /quit"], routes["POST /quit"] = s.weighQuit, s.quit
	routes["POST /pair"] = s.pair
	routes["POST /sign-in"] = s.offerSignIn
	return routes
}

func (s *Server) routeAPI(mux *http.ServeMux) {
	for route, handle := range s.apiRoutes() {
		method, path, _ := strings.Cut(route, " ")
		mux.Handle(method+" "+apiPrefix+path, s.authorized(handle, route != stopRoute))
	}
	mux.Handle("GET /metrics", s.authorized(s.metrics.serve, true))
	mux.Handle("/api/", s.authorized(func(c call) error {
		return room.Refuse(room.NotFound, "there is no route %.10s %.200s", c.Method, c.URL.Path)
	}, true))

	// These carry their own proof.
	mux.HandleFunc(apiPrefix+"/device", func(w http.ResponseWriter, r *http.Request) { s.serveDevice(w, r, false) })
	mux.HandleFunc("GET "+apiPrefix+"/rooms/{room}/live", s.serveLive)
	mux.HandleFunc("GET "+apiPrefix+"/tickets/{ticket}/{form}", s.redeemTicket)
	mux.HandleFunc("POST "+apiPrefix+"/sign-in/{ticket}", s.signIn)
}

func (s *Server) authorized(handle func(call) error, limited bool) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c, err := s.admitCall(w, r, limited)
		if err == nil {
			err = handle(c)
		}
		if err != nil {
			s.refuse(w, err)
		}
	})
}

func (s *Server) admitCall(w http.ResponseWriter, r *http.Request, limited bool) (c call, err error) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		if strings.HasPrefix(r.UserAgent(), "Mozilla/") { // a console always sends one
			s.warnings.warn("authorization", "a browser's request came without its token; a proxy must pass the Authorization header unchanged")
		}
		return c, &room.Refusal{Code: unauthorized, Field: "authorization", Message: errUnauthorized.Message}
	}
	therapist, ok := s.cfg.Gate.Authenticate(strings.TrimSpace(token))
	if !ok {
		return c, errUnauthorized
	}
	connOf(r).Prove(door.Trusted)
	if from, _ := netip.ParseAddrPort(r.RemoteAddr); r.TLS == nil && s.cfg.PublicURL == nil && from.IsValid() && !from.Addr().IsLoopback() {
		s.warnings.warn("plain", "a console on another machine uses plain HTTP, so its token and notes can be read on the way; start Antiphase with --self-signed")
	}
	c = call{Request: r, w: w, token: strings.TrimSpace(token), therapist: therapist, practice: s.rooms.practice(therapist.ID)}
	if limited && !c.practice.requests.Allow() {
		return c, errTooManyRequests
	}
	if id := r.PathValue("room"); id != "" {
		c.room, err = s.rooms.owned(c.practice, id)
	}
	return c, err
}

// roomFor checks a token that came over a socket.
func (s *Server) roomFor(token, id string) (account.Therapist, *listing, error) {
	therapist, ok := s.cfg.Gate.Authenticate(token)
	if !ok {
		return therapist, nil, errUnauthorized
	}
	l, err := s.rooms.owned(s.rooms.practice(therapist.ID), id)
	return therapist, l, err
}

func (s *Server) describe(c call) error {
	return c.ok(map[string]any{
		"version": s.cfg.Version, "therapist": c.therapist.Name, "owner": c.therapist.ID == account.Owner, "units": s.takesUnits(c),
		"limits": map[string]int{
			"rooms": min(MaxRoomsEach, s.cfg.MaxRooms), "clients": min(MaxClients, s.cfg.MaxRooms), "devices": room.MaxDevices,
			"name_length": room.MaxName, "note_length": record.MaxNote, "title_length": record.MaxAbout,
		},
	})
}
