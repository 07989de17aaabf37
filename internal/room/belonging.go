package room

import (
	"crypto/sha256"
	"slices"

	"antiphase/internal/core/peer"
	"antiphase/internal/device"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

// officePrefix begins the key of a page that is the office's, in place of a room's ID.
const officePrefix = "office"

var (
	errOfficeKind = problem.Define("device.officeKind", problem.OutOfRange, "only an admitted page or unit can be an office device").In("office")
	errOfficeAway = problem.Define("device.officeAway", problem.NotReady, "%s must be connected for that")
	errBelonging  = problem.Define("device.belonging", "", "each device needs a fingerprint, a name, and zones that suit its purpose")
)

// Belonging is all that is stored of an office device.
type Belonging struct {
	Fingerprint string         `json:"fingerprint"`
	Kind        device.Kind    `json:"kind"`
	Name        string         `json:"name"`
	Purpose     device.Purpose `json:"purpose"`
	Zones       ZoneChoice     `json:"zones"`
	// Dealt is the side that it has while its zones are automatic, and Extra says that it plays beside others there.
	Dealt ZoneChoice `json:"dealt,omitzero"`
	Extra bool       `json:"extra,omitempty"`
}

// Validate refuses one that no room would have stored.
func (b Belonging) Validate() error {
	if len(b.Fingerprint) != 2*sha256.Size || TidyName(b.Name) == "" || b.Purpose != device.NoPurpose && !b.Zones.suits(b.Purpose, 2) {
		return errBelonging
	}
	return CheckName(b.Name)
}

// OfficeKey returns the key by which a page says that it is an office's, or "".
func OfficeKey(hello standin.Message) string {
	for _, key := range append([]string{hello.Key}, hello.Earlier...) {
		if IDInKey(key) == officePrefix {
			return key
		}
	}
	return ""
}

// belongings returns the office's devices as they would be after some changes.
func (l *deviceList) belongings(changes revision) []Belonging {
	all := []Belonging{}
	for _, d := range l.all {
		s, changed := changes[d]
		if !changed {
			s = d.setup
		}
		if s.office != "" {
			all = append(all, Belonging{s.office, d.Traits().Kind, s.name, s.purpose, s.choice, ZoneChoice{zones: s.side.zones}, s.side.extra})
		}
	}
	return all
}

// Belongings returns the office's devices that are in the room, or an error if that has been closed.
func (r *Room) Belongings() (all []Belonging, err error) {
	err = r.command(func() error { all = r.devices.belongings(nil); return nil })
	return all, err
}

// Expect keeps places for the office's devices, which no other room may have.
func (r *Room) Expect(belongings []Belonging) {
	_ = r.command(func() error { // a closed room expects nobody
		for _, b := range belongings {
			r.devices.adopt(device.Absent(b.Kind), setup{
				name: b.Name, purpose: b.Purpose, choice: b.Zones, side: side{b.Dealt.zones, b.Extra}, office: b.Fingerprint,
			})
		}
		return nil
	})
}

// JoinOffice takes in a page of the office's, which needs no link.
func (r *Room) JoinOffice(hello standin.Message, s browser.Socket) (*Visit, error) {
	return r.receive(hello, s, func() (*tab, error) { return r.officeTab(browser.Config{Key: OfficeKey(hello)}) })
}

// officeTab returns the place of the office's device with that key.
func (r *Room) officeTab(cfg browser.Config) (*tab, error) {
	d := r.devices.find(func(d *entry) bool { return d.office == device.Fingerprint(cfg.Key) })
	if d == nil {
		return nil, ErrBadLink
	}
	t := r.pages.of(d)
	if t == nil {
		t = r.seatPage(d, cfg)
	}
	if d.enrol() != nil {
		return nil, errFull.Under(problem.Full)
	}
	return t, nil
}

// revise makes a change to devices that plan works out, with whatever else its commit does. A change to
// the office's is stored first, with the lock let go, and then worked out again since the room has gone on meanwhile.
func (r *Room) revise(plan func() (changes revision, commit func() error, err error)) error {
	var unstored []Belonging
	attempt := func(stored bool) error {
		return r.command(func() error {
			changes, commit, err := plan()
			if err != nil {
				return err
			}
			if next := r.devices.belongings(changes); !stored && r.cfg.Keep != nil && !slices.Equal(next, r.devices.belongings(nil)) {
				unstored = next
				return nil
			}
			if err = commit(); err == nil {
				changes.apply()
			}
			return err
		})
	}
	if err := attempt(false); unstored == nil {
		return err
	}
	if err := r.cfg.Keep(unstored); err != nil {
		return err
	}
	return attempt(true)
}

// resolveOwner adds to a revision that a device is the office's, or the client's.
func (r *Room) resolveOwner(d *entry, changes revision, office, admitting bool, officeKey string) error {
	s, isPage := changes[d], r.pages.of(d) != nil
	switch lease, _ := r.leader.Lease(r.now, d.run); {
	case office == (d.office != ""):
		return nil
	case d.Traits().Settled:
		return errSettled
	case d.Traits().Console || !d.admitted && !admitting:
		return errOfficeKind
	case !d.connected(): // it could not be told
		return errOfficeAway.With(d.shownName())
	case isPage && lease > r.now:
		return errMayBePlaying.With(d.shownName())
	case !office:
		s.office = ""
	case isPage:
		s.office = device.Fingerprint(officeKey)
	default:
		s.office = device.Fingerprint(d.Identity())
	}
	changes[d] = s
	return nil
}

// rekey gives a page that is about to change owners a key that says so. The office's names no room.
func (r *Room) rekey(d *entry, key string) {
	t := r.pages.of(d)
	if t == nil {
		return
	}
	if d.office != "" {
		key = browser.NewKey(r.cfg.ID)
	}
	run := t.page.Begin(key, r.random)
	r.lead(func(w *peer.Work) { r.leader.Reseat(r.now, d.run, run, w) })
	d.beginRun(run)
}
