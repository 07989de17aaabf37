package server

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"maps"
	mathrand "math/rand/v2"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"antiphase/internal/host/hostclock"
	"antiphase/internal/host/ledgerfile"
	"antiphase/internal/record"
	"antiphase/internal/room"
	"antiphase/internal/server/account"
	"antiphase/internal/server/preset"
)

// practice is all that one therapist has on the server.
type practice struct {
	folder, roomsPath string
	loaded            atomic.Bool
	records           *record.Store
	presets           preset.Store
	board             room.Board
	requests          *rate.Limiter
	writes            *rate.Limiter // of the rooms, while a slider is dragged

	furnishing   sync.Mutex  // held while a first room is made, so that two tabs get the same one
	noting       sync.Mutex  // held while a rating with a key is looked for and saved
	saving       sync.Mutex  // held across a write, which directory.mu never is
	unsaved      atomic.Bool // a write is on its way, and has not read the rooms yet
	usualMinutes atomic.Int64
	rooms        []*listing // under directory.mu
}

// listing is a room with its owner and its join link.
type listing struct {
	*room.Room
	ledger  *ledgerfile.File
	owner   *practice
	code    string                 // under directory.mu
	expires time.Time              // likewise; zero for never
	remote  atomic.Int32           // its pages that have come by the client's side
	qr      atomic.Pointer[qrCode] // the last one drawn
}

// directory finds the server's rooms.
type directory struct {
	cfg        Config
	crashed    bool // the run before
	tunnelDown func() bool
	writers    sync.WaitGroup

	mu        sync.RWMutex
	practices map[string]*practice
	byID      map[string]*listing
	byCode    map[[sha256.Size]byte]*listing // hashed, so that a lookup's duration tells nothing of a code
}

func (d *directory) practice(id string) *practice {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.practices[id] == nil {
		folder := account.FolderOf(d.cfg.Folder, id)
		d.practices[id] = &practice{
			folder:    folder,
			roomsPath: filepath.Join(folder, "rooms.json"),
			records:   record.NewStore(folder),
			presets:   preset.Store{Folder: folder},
			requests:  rate.NewLimiter(requestsPerSecond, requestBurst),
			writes:    rate.NewLimiter(2, 2),
		}
	}
	return d.practices[id]
}

// list needs mu, or a directory that nothing else uses yet.
func (d *directory) list(p *practice, kept keptRoom, crashed bool) *listing {
	path := filepath.Join(d.cfg.Folder, "ledgers", url.PathEscape(kept.ID)+".json")
	file := ledgerfile.New(path, func(err error) { d.cfg.Log.Warn(err.Error()) })
	recalled, found := file.Recall(kept.Holdover())
	if !found {
		if crashed {
			recalled = ledgerfile.Anybody(kept.Holdover())
		}
		file.Save(recalled, func() {})
	}
	var memo room.Memo
	file.Memo(&memo)
	l := &listing{owner: p, code: kept.Code, expires: kept.Expires, ledger: file, Room: room.New(room.Config{
		ID: kept.ID, Kept: kept.Kept, UsualMinutes: func() int { return int(p.usualMinutes.Load()) },
		Now: d.cfg.Now, Step: hostclock.Step(), Slept: hostclock.WatchSuspends().Slept,
		Records: p.records, Seed: mathrand.Uint64(), Recalled: recalled, Save: file.Save,
		Memo: memo, Remember: func(m room.Memo) { file.SaveMemo(m) }, Board: &p.board, TunnelDown: d.tunnelDown,
	})}
	p.rooms = append(p.rooms, l)
	d.byID[kept.ID], d.byCode[sha256.Sum256([]byte(kept.Code))] = l, l
	return l
}

// create makes a room even on a full disk, where it lasts until the server ends.
func (d *directory) create(p *practice, kept room.Kept) (*listing, error) {
	if err := cmp.Or(kept.Validate(), d.load(p)); err != nil {
		return nil, err
	}
	d.mu.Lock()
	if err := d.refuseIfFull(p, kept.Name != ""); err != nil {
		d.mu.Unlock()
		return nil, err
	}
	l := d.list(p, keptRoom{ID: newRoomID(), Code: rand.Text(), Kept: kept}, false)
	d.mu.Unlock()
	if err := d.save(p); err != nil {
		d.cfg.Log.Warn("a new room will not outlast a restart", "cause", err)
	}
	return l, nil
}

func newRoomID() string { return strings.ToLower(rand.Text()[:12]) }

// refuseIfFull needs mu.
func (d *directory) refuseIfFull(p *practice, named bool) error {
	alike, limit := 0, MaxRoomsEach
	for _, l := range p.rooms {
		if named == (l.Options().Name != "") {
			alike++
		}
	}
	if named {
		limit = MaxClients
	}
	if alike >= limit || len(p.rooms) >= MaxClients+MaxRoomsEach || len(d.byID) >= d.cfg.MaxRooms {
		return room.Refuse(room.Limit, "a therapist can have %d rooms without a name and %d with one, and this server %d; close one first", MaxRoomsEach, MaxClients, d.cfg.MaxRooms)
	}
	return nil
}

// roomsOf returns a therapist's rooms, oldest first.
func (d *directory) roomsOf(p *practice) []*listing {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.Clone(p.rooms)
}

// furnished returns a therapist's rooms, making the first if there is none.
func (d *directory) furnished(p *practice) ([]*listing, error) {
	if err := d.load(p); err != nil {
		return nil, err
	}
	if rooms := d.roomsOf(p); len(rooms) > 0 {
		return rooms, nil
	}
	p.furnishing.Lock()
	defer p.furnishing.Unlock()
	if rooms := d.roomsOf(p); len(rooms) > 0 {
		return rooms, nil
	}
	first, err := d.create(p, room.Kept{Options: room.DefaultOptions()})
	if err != nil {
		return nil, err
	}
	return []*listing{first}, nil
}

// readHeads spares the first list of records the wait for thousands of files.
func (d *directory) readHeads() {
	d.mu.RLock()
	practices := slices.Collect(maps.Values(d.practices))
	d.mu.RUnlock()
	for _, p := range practices {
		_, _ = p.records.Find(nil) // the list will say what is wrong
	}
}

func (d *directory) all() []*listing {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.Collect(maps.Values(d.byID))
}

func (d *directory) withID(id string) *listing {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.byID[id]
}

// owned does not tell another's room from one that does not exist.
func (d *directory) owned(p *practice, id string) (*listing, error) {
	if l := d.withID(id); l != nil && l.owner == p {
		return l, nil
	}
	return nil, room.Refuse(room.NotFound, "there is no such room; it may have been closed")
}

func (d *directory) withCode(code string) *listing {
	d.mu.RLock()
	defer d.mu.RUnlock()
	if l := d.byCode[sha256.Sum256([]byte(code))]; l != nil && !expired(l.expires) {
		return l
	}
	return nil
}

func expired(at time.Time) bool { return !at.IsZero() && !time.Now().Before(at) }

func (d *directory) linkOf(l *listing) (code string, expires time.Time) {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return l.code, l.expires
}

func (d *directory) expireLink(l *listing, at time.Time) error {
	d.mu.Lock()
	l.expires = at
	d.mu.Unlock()
	return d.save(l.owner)
}

func (d *directory) revokeLink(l *listing) error {
	d.mu.Lock()
	if d.byID[l.ID()] == l {
		delete(d.byCode, sha256.Sum256([]byte(l.code)))
		l.code, l.expires = rand.Text(), time.Time{}
		d.byCode[sha256.Sum256([]byte(l.code))] = l
	}
	d.mu.Unlock()
	l.TurnAwayWaiting()
	return d.save(l.owner)
}

func (d *directory) remove(l *listing) error {
	l.Close(room.Refuse(room.Removed, "the therapist closed the room"))
	l.ledger.Remove()
	d.mu.Lock()
	delete(d.byID, l.ID())
	delete(d.byCode, sha256.Sum256([]byte(l.code)))
	l.owner.rooms = slices.DeleteFunc(l.owner.rooms, func(other *listing) bool { return other == l })
	d.mu.Unlock()
	return d.save(l.owner)
}
