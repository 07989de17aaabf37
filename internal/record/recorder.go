package record

import (
	"cmp"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
)

// RecordingOff is the reason for a record's end when recording is switched off.
// The other reasons are the names of wire.Reason.
const RecordingOff = "recording-off"

// maxLead is longer than any agreement on a start or change takes.
const maxLead = 15 * time.Second

// ErrOff says that a rating has no record to go to.
var ErrOff = problem.Define("record.off", problem.RecordingOff, "recording is switched off, so nothing was saved")

// Config describes a Recorder.
type Config struct {
	// Store takes the records. With none they are kept in memory, for Records,
	// and marked as simulated.
	Store                       *Store
	Origin, Label, Room, Client string              // for the header
	Warn                        func(warning error) // as for Store.Begin
	// Device names a follower, or with 0 this device. Where it is nil or gives
	// no name, a peer is called what it said at the election, and this device Label.
	Device func(wire.Boot) (name, zone string)
	// Zone, if set, returns the therapist's time zone.
	Zone func() *time.Location
	// OwnSessions is for a room, whose sessions begin with a note and outlast
	// their time. The core's session events are ignored, and only End ends a record.
	OwnSessions bool
}

// Recorder turns the core's events into records: one opens with a session's
// first set or rating, and closes when the session ends. Like the machines that
// feed it, it is not safe for concurrent use. No method waits for the disk.
type Recorder struct {
	cfg Config
	off bool

	open    bool
	client  string // whose the open record is
	began   clock.Local
	writer  *Writer   // of the newest record, if there is a Store
	records []*Record // if there is none

	first, target  string // the IDs of the first target, and of a later one that is taken up
	targets, marks int
	phase          Phase
	ratedMS        int64 // of the newest rating; no two have the same, as a correction names one by it

	set, zones int           // the newest set's number in this record, and its zones
	calming    bool          // the next
	playing    bool          // that set has no end yet
	offset     time.Duration // from shared time to this device's clock
	devices    []*device

	stoppedIn int // the set of the client's last Stop, or -1
	stoppedAt clock.Local
}

// NewRecorder returns a recorder that is switched on and has no record open.
func NewRecorder(cfg Config) *Recorder { return &Recorder{cfg: cfg} }

// Observe takes every event of a leader, follower or unit. A room also makes up
// Measured and Activated events for its pages.
func (r *Recorder) Observe(e peer.Event) {
	switch e.Kind {
	case peer.SetStarted:
		r.startSet(e)
	case peer.SetChanged:
		if r.playing {
			r.Add(e.At, Entry{Kind: KindChange, Set: r.set, LeadMS: r.leadMS(e), Settings: SettingsOf(e.Plan.Settings)})
		}
	case peer.SetEnded:
		r.endSet(e)
	case peer.SessionEnded:
		if !r.cfg.OwnSessions {
			r.End(e.At, e.Reason)
		}
	case peer.Elected:
		r.offset = 0
		if !r.cfg.OwnSessions { // a leader that restarted never ends the session it had
			r.End(e.At, wire.Restarted)
		}
		r.observeDevice(e)
	default:
		r.observeDevice(e)
	}
}

// NextSet says whether the set that is about to start is a calming one.
func (r *Recorder) NextSet(calming bool) { r.calming = calming }

// ClientStopped notes a press of the client's Stop, once for a run of presses.
func (r *Recorder) ClientStopped(at clock.Local, inSet bool) {
	if r.open && (r.stoppedIn != r.set || at.Sub(r.stoppedAt) > time.Minute) {
		r.stoppedIn, r.stoppedAt = r.set, at
		r.Add(at, Entry{Kind: KindClientStop, Set: r.set, InSet: inSet})
	}
}

func (r *Recorder) startSet(e peer.Event) {
	if !r.begin(e.At) {
		return
	}
	r.set, r.zones, r.playing = max(e.Set, r.set+1), e.Plan.Settings.Zones, true
	r.Add(e.At, Entry{Kind: KindSetStart, Set: r.set, Target: r.target, Calming: r.calming, LeadMS: r.leadMS(e), Settings: SettingsOf(e.Plan.Settings)})
}

func (r *Recorder) leadMS(e peer.Event) int {
	lead := clock.Local(e.Plan.Epoch).Add(r.offset).Sub(e.At)
	if lead < 0 || lead > maxLead {
		return 0
	}
	return int(lead.Milliseconds())
}

func (r *Recorder) endSet(e peer.Event) {
	if !r.playing {
		return
	}
	entry := Entry{Kind: KindSetEnd, Set: r.set, Passes: e.Passes, Reason: e.Reason.String()}
	if e.Peer != 0 {
		d := r.device(e.Peer)
		entry.Device, entry.Zone = d.name, d.zone
	}
	r.playing = false
	r.Add(e.At, entry)
	if e.Zones != 0 {
		r.Played(e.At, playedByUnit(e))
	}
}

// Played notes what the newest set has given, once it has ended.
func (r *Recorder) Played(at clock.Local, p Played) {
	if r.set > 0 && !r.playing {
		r.Add(at, Entry{Kind: KindPlayed, Set: r.set, Played: &p})
	}
}

// begin opens a record unless one is open, and reports whether one is.
func (r *Recorder) begin(at clock.Local) bool {
	if r.off || r.open && (r.writer == nil || !r.writer.isDeleted()) {
		return r.open
	}
	header := Header{Format: Format, Started: time.Now().Truncate(time.Millisecond), Source: Simulated, Origin: r.cfg.Origin, Label: r.cfg.Label, Room: r.cfg.Room}
	if r.cfg.Zone != nil {
		header.Started = header.Started.In(r.cfg.Zone())
	}
	if r.cfg.Client != "" {
		header.Client, header.Owned = r.cfg.Client, header.Started.UnixMilli()
	}
	if r.cfg.Store == nil {
		r.records = append(r.records, &Record{Header: header})
	} else {
		header.Source = SelfReported
		r.writer = r.cfg.Store.Begin(header, r.cfg.Warn)
	}
	r.open, r.client, r.began, r.set, r.playing = true, r.cfg.Client, at, 0, false
	r.first, r.target, r.targets, r.ratedMS = header.FirstTarget(), "", 0, -1
	r.marks, r.phase, r.stoppedIn = 0, "", -1
	r.introduceDevices(at)
	return true
}

// Add appends an entry to the open record, if there is one, and sets its time.
func (r *Recorder) Add(at clock.Local, e Entry) {
	switch e.AtMS = r.since(at); {
	case !r.open:
	case r.writer != nil:
		r.writer.Append(e)
	default:
		newest := r.records[len(r.records)-1]
		newest.Entries = append(newest.Entries, e)
	}
}

func (r *Recorder) since(at clock.Local) int64 { return max(at.Sub(r.began).Milliseconds(), 0) }

// Draft returns the entry for a rating that is given now. The key may be empty.
func (r *Recorder) Draft(key string, rating Rating) Entry {
	e := Entry{Kind: KindRating, Key: key, Rating: rating}
	if r.open {
		e.Set, e.Target = r.set, r.target
	}
	return e
}

// File adds drafts that nobody is waiting for, opening a record if need be. Unlike Rate's, they are tried again if the disk refuses them.
func (r *Recorder) File(at clock.Local, drafts []Entry) Receipt {
	if r.cfg.Store == nil || !r.begin(at) {
		return Receipt{}
	}
	for _, e := range drafts {
		r.writer.Keep(r.stamped(at, e))
	}
	return r.Flush()
}

func (r *Recorder) stamped(at clock.Local, e Entry) Entry {
	r.ratedMS = max(r.since(at), r.ratedMS+1)
	e.AtMS = r.ratedMS
	return e
}

// Rate queues what the therapist entered, opening a record if need be. Show it
// as saved only after the receipt's Wait, which belongs on another goroutine.
// The error is Validate's, or ErrOff.
func (r *Recorder) Rate(at clock.Local, rating Rating) (Receipt, error) {
	return r.Save(at, r.Draft("", rating))
}

// Save is Rate for a draft.
func (r *Recorder) Save(at clock.Local, draft Entry) (Receipt, error) {
	if err := draft.Validate(); err != nil {
		return Receipt{}, err
	}
	if r.cfg.Store == nil || !r.begin(at) {
		return Receipt{}, ErrOff
	}
	return r.writer.Submit(r.stamped(at, draft)), nil
}

// TakeUp makes a target that of later sets and ratings. Its receipt and errors are as Rate's.
func (r *Recorder) TakeUp(at clock.Local, id string, about About) (Receipt, error) {
	if err := about.Validate(); err != nil {
		return Receipt{}, err
	}
	if r.cfg.Store == nil || !r.begin(at) {
		return Receipt{}, ErrOff
	}
	if r.targets++; r.targets > MaxTargets {
		return Receipt{}, errManyTargets.With(MaxTargets)
	}
	r.target = id
	return r.writer.Submit(Entry{Kind: KindTarget, AtMS: r.since(at), Target: id, About: &about}), nil
}

// Mark notes the phase that the session has entered. Its receipt and errors are as Rate's.
func (r *Recorder) Mark(at clock.Local, phase Phase) (Receipt, error) {
	if err := phase.Validate(); err != nil {
		return Receipt{}, err
	}
	if r.cfg.Store == nil || !r.begin(at) {
		return Receipt{}, ErrOff
	}
	if r.marks++; r.marks > MaxPhases {
		return Receipt{}, errManyPhases
	}
	return r.writer.Submit(Entry{Kind: KindPhase, AtMS: r.since(at), Set: r.set, Phase: phase}), nil
}

// Marked says that such a mark is on the disk.
func (r *Recorder) Marked(record string, phase Phase) {
	if record == r.ID() {
		r.phase = phase
	}
}

// Phase returns the open record's.
func (r *Recorder) Phase() Phase {
	if !r.open {
		return ""
	}
	return r.phase
}

// Target returns the ID of the open record's present target, or "".
func (r *Recorder) Target() string {
	if !r.open {
		return ""
	}
	return cmp.Or(r.target, r.first)
}

// End closes the open record, if there is one: with wire.ByHand when the
// therapist ends the session, and wire.ShutDown when the program exits.
func (r *Recorder) End(at clock.Local, why wire.Reason) { r.end(at, why.String()) }

func (r *Recorder) end(at clock.Local, reason string) {
	r.Add(at, Entry{Kind: KindSessionEnd, Reason: reason})
	r.open, r.playing = false, false
}

// SetRecording switches recording. Off closes the open record; after on, the
// next set or rating opens a new one.
func (r *Recorder) SetRecording(at clock.Local, on bool) {
	if r.off = !on; r.off {
		r.end(at, RecordingOff)
	}
}

// SetClient says whose later records are; "" is nobody. An open record that is somebody else's ends.
// One that is nobody's goes on as this client's, and its ID is returned so that its first line can be made to say so.
func (r *Recorder) SetClient(at clock.Local, id, label string) (adopted string) {
	switch r.cfg.Client, r.cfg.Label = id, label; {
	case !r.open || id == "" || id == r.client:
	case r.client == "":
		r.client = id
		return r.ID()
	default:
		r.End(at, wire.ByHand)
	}
	return ""
}

// Unowned returns the open record's ID if that is nobody's, or "".
func (r *Recorder) Unowned() string {
	if r.client != "" {
		return ""
	}
	return r.ID()
}

// Follow makes later sets and ratings go where a whole target has been moved.
func (r *Recorder) Follow(from, to string) {
	if r.Target() == from {
		r.target = to
	}
}

// ID returns the open record's ID in the Store, or "".
func (r *Recorder) ID() string {
	if !r.open || r.writer == nil {
		return ""
	}
	return r.writer.ID()
}

// Flush returns a receipt for all that the newest record has been given. Wait
// for it before the program exits.
func (r *Recorder) Flush() Receipt {
	if r.writer == nil {
		return Receipt{}
	}
	return r.writer.Flush()
}

// Records returns the records of a recorder that has no Store, oldest first.
func (r *Recorder) Records() []*Record { return r.records }
