package api

import (
	"maps"
	"net/http"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/time/rate"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/room"
	"antiphase/internal/server/account"
	"antiphase/internal/server/door"
)

// Version is the version in the API's paths.
const Version = 1

const (
	apiPrefix = "/api/v1"
	stopRoute = "POST /rooms/{room}/stop"

	requestsPerSecond = 100 // for one therapist
	requestBurst      = 300
)

var (
	errUnauthorized    = problem.Define("api.unauthorized", problem.Unauthorized, "this needs a valid token: use the address that 'antiphase serve' printed, or send 'Authorization: Bearer TOKEN'")
	errTooManyRequests = problem.Define("api.tooFast", problem.TooFast, "a therapist may make %d requests a second")
	errNoRoute         = problem.Define("api.noRoute", problem.NotFound, "there is no route %.10s %.200s")
	errOwnerOnly       = problem.Define("api.ownerOnly", problem.Forbidden, "only whoever started the server may do that")
)

// call is a request whose token has been checked.
type call struct {
	*http.Request
	w         http.ResponseWriter
	token     string
	therapist account.Therapist
	office    *office.Office
	room      *office.Room  // if the route names one; it is the therapist's own
	group     *office.Group // likewise
}

type routes = map[string]func(call) error

func (c call) ok(body any) error {
	reply(c.w, http.StatusOK, body)
	return nil
}

// fromConsole knows a console by its Origin, which browsers send and scripts do not.
func (c call) fromConsole() bool { return c.Header.Get("Origin") != "" }

// apiRoutes returns every route under apiPrefix that takes the token in a header.
func (a *API) apiRoutes() routes {
	all := routes{"GET /server": a.describe, "POST /sign-in": a.offerSignIn}
	for _, some := range []routes{
		clientRoutes(), roomRoutes(), a.linkRoutes(), a.unitRoutes(), presetRoutes(), a.recordRoutes(), targetRoutes(), noteRoutes(),
		a.groupRoutes(), a.backupRoutes(), vaultRoutes(), a.tunnelRoutes(), a.quitRoutes(), a.portRoutes(),
	} {
		maps.Copy(all, some)
	}
	return all
}

// Routes names them, for the tests that must cover each.
func Routes() []string { return slices.Sorted(maps.Keys(new(API).apiRoutes())) }

func (a *API) routeAPI(mux *http.ServeMux) {
	for route, handle := range a.apiRoutes() {
		method, path, _ := strings.Cut(route, " ")
		mux.Handle(method+" "+apiPrefix+path, a.authorized(handle, route != stopRoute && route != groupStopRoute))
	}
	mux.Handle("GET /metrics", a.authorized(a.metrics.serve, true))
	mux.Handle("/api/", a.authorized(func(c call) error {
		return errNoRoute.With(c.Method, c.URL.Path)
	}, true))

	// These carry their own proof.
	mux.HandleFunc(apiPrefix+"/device", func(w http.ResponseWriter, r *http.Request) { a.serveDevice(w, r, false) })
	mux.HandleFunc(pipePath, func(w http.ResponseWriter, r *http.Request) { a.servePipe(w, r, false) })
	mux.HandleFunc("GET "+apiPrefix+"/rooms/{room}/live", a.serveLive(roomFeed))
	mux.HandleFunc("GET "+apiPrefix+"/groups/{group}/live", a.serveLive(groupFeed))
	mux.HandleFunc("GET "+apiPrefix+"/tickets/{ticket}/{form}", a.redeemTicket)
	mux.HandleFunc("POST "+apiPrefix+"/sign-in/{ticket}", a.signIn)
}

func (a *API) authorized(handle func(call) error, limited bool) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c, err := a.admitCall(w, r, limited)
		if err == nil {
			err = handle(c)
		}
		if err != nil {
			a.refuse(w, err)
		}
	})
}

func (a *API) admitCall(w http.ResponseWriter, r *http.Request, limited bool) (c call, err error) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		if strings.HasPrefix(r.UserAgent(), "Mozilla/") { // a console always sends one
			a.warnings.warn("authorization", "a browser's request came without its token; a proxy must pass the Authorization header unchanged")
		}
		return c, errUnauthorized.In("authorization")
	}
	therapist, ok := a.cfg.Gate.Authenticate(strings.TrimSpace(token))
	if !ok {
		return c, errUnauthorized
	}
	connOf(r).Prove(door.Trusted)
	if from, _ := netip.ParseAddrPort(r.RemoteAddr); r.TLS == nil && a.cfg.PublicURL == nil && from.IsValid() && !from.Addr().IsLoopback() {
		a.warnings.warn("plain", "a console on another machine uses plain HTTP, so its token and notes can be read on the way; start Antiphase with --self-signed")
	}
	c = call{Request: r, w: w, token: strings.TrimSpace(token), therapist: therapist, office: a.cfg.Offices.Of(therapist.ID)}
	if limited {
		if err := a.pace(c.office); err != nil {
			return c, err
		}
		if r.Method != http.MethodGet || strings.Contains(r.URL.Path, "/records") { // a console may ask for the rest by itself
			c.office.Touch()
		}
	}
	if minutes, err := strconv.Atoi(r.Header.Get("Antiphase-Zone")); err == nil && minutes >= -14*60 && minutes <= 14*60 {
		c.office.Practice.SawZone(time.Duration(minutes) * time.Minute)
	}
	if id := r.PathValue("room"); id != "" {
		c.room, err = c.office.Room(id)
	}
	if id := r.PathValue("group"); id != "" && err == nil {
		c.group, err = c.office.Groups.Get(id)
	}
	return c, err
}

// pace counts one request of a therapist's.
func (a *API) pace(o *office.Office) error {
	limiter, known := a.paces.Load(o)
	if !known {
		limiter, _ = a.paces.LoadOrStore(o, rate.NewLimiter(requestsPerSecond, requestBurst))
	}
	if limiter.(*rate.Limiter).Allow() {
		return nil
	}
	refusal := errTooManyRequests.With(requestsPerSecond)
	refusal.RetryMS = 1000 / requestsPerSecond
	return refusal
}

// roomFor checks a token that came over a socket.
func (a *API) roomFor(token, id string) (account.Therapist, *office.Room, error) {
	therapist, ok := a.cfg.Gate.Authenticate(token)
	if !ok {
		return therapist, nil, errUnauthorized
	}
	r, err := a.cfg.Offices.Of(therapist.ID).Room(id)
	return therapist, r, err
}

// Server is what a console asks first.
type Server struct {
	Version   string `json:"version"`
	Therapist string `json:"therapist"`
	Owner     bool   `json:"owner"`
	Units     bool   `json:"units"`
	Limits    Limits `json:"limits"`
}

// Limits are those that a console mirrors.
type Limits struct {
	Rooms        int `json:"rooms"`
	Clients      int `json:"clients"`
	Devices      int `json:"devices"`
	NameLength   int `json:"name_length"`
	NoteLength   int `json:"note_length"`
	TitleLength  int `json:"title_length"`
	GroupMembers int `json:"group_members"`
}

func (a *API) describe(c call) error {
	most := a.cfg.Offices.MaxRooms()
	return c.ok(Server{
		Version: a.cfg.Version, Therapist: c.therapist.Name, Owner: c.therapist.ID == account.Owner, Units: a.takesUnits(c),
		Limits: Limits{min(practice.MaxUnlabelled, most), min(practice.MaxClients, most), room.MaxDevices, room.MaxName, record.MaxNote, record.MaxAbout, office.MaxMembers},
	})
}
