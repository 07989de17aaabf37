package office

import (
	"context"
	"math/rand/v2"
	"reflect"
	"sync/atomic"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/ledger"
	"antiphase/internal/host/hostclock"
	"antiphase/internal/host/ledgerfile"
	"antiphase/internal/practice"
	"antiphase/internal/room"
)

// Room is a room in use, with the client whose home it is.
type Room struct {
	*room.Room

	office   *Office
	client   atomic.Pointer[practice.Client]
	nickname atomic.Pointer[string] // what a group calls somebody of whom nothing may be stored
	journal  *journal               // under the room's lock
	ledger   *ledgerfile.File
	used     atomic.Int64 // when it was last asked for or busy
}

// State is a room's state, with what the room does not know of its client.
type State struct {
	room.State
	Name      string              `json:"name"`
	Recording bool                `json:"recording"`
	Vault     practice.Protection `json:"vault"`
}

func (o *Office) configOf(c practice.Client, p past) room.Config {
	return room.Config{
		ID: c.Home, Kept: c.Kept, UsualMinutes: o.Practice.UsualMinutes, Recalled: p.note, Memo: p.memo, Discreet: o.Practice.Protection().Locked,
		Now: o.directory.cfg.Now, Step: hostclock.Step(), Slept: hostclock.WatchSuspends().Slept, Seed: rand.Uint64(),
		Save: func(ledger.Note, func()) {},
	}
}

func (o *Office) newRoom(c practice.Client, p past) *Room {
	r, cfg := &Room{office: o, ledger: p.file}, o.configOf(c, p)
	r.client.Store(&c)
	r.used.Store(int64(cfg.Now()))
	if p.file.GiveWay = o.giveWay; !p.found {
		p.file.Save(p.note, func() {})
	}
	cfg.Save, cfg.Remember = p.file.Save, func(m room.Memo) { p.file.SaveMemo(nameless(m)) }
	cfg.Board, cfg.TunnelDown, cfg.Crowded = &o.board, o.directory.cfg.TunnelDown, o.directory.crowded.Load
	cfg.Keep = func(devices []room.Belonging) error { return o.Dock.store(r, devices) }
	cfg.Journal = func(names room.Names) room.Journal {
		r.journal = newJournal(r, c, names)
		return r.journal
	}
	r.Room = room.New(cfg)
	return r
}

// stateAtRest returns the state that a room would have if it were opened. It writes nothing.
func (o *Office) stateAtRest(c practice.Client) State {
	r := room.New(o.configOf(c, o.directory.recall(c, false)))
	defer r.Close(errReopening)
	return State{r.State(), c.Name, c.Recording, o.Practice.Protection()}
}

// Office returns the one that the room belongs to.
func (r *Room) Office() *Office { return r.office }

// Name returns the client's label.
func (r *Room) Name() string { return r.client.Load().Name }

// State returns the room's state.
func (r *Room) State() State { return r.Labelled(r.Room.State()) }

// Labelled adds the client to a state of this room.
func (r *Room) Labelled(s room.State) State {
	c, vault := r.client.Load(), r.office.Practice.Protection()
	if vault.Locked { // the room may not have been told yet
		return State{withoutPhase(s), "", c.Recording, vault}
	}
	return State{s, c.Name, c.Recording, vault}
}

// withoutPhase is for while the records are locked, since the session's phase is part of its record.
func withoutPhase(s room.State) room.State {
	if s.Session != nil {
		s.Session = new(*s.Session)
		s.Session.Phase = ""
	}
	return s
}

func (r *Room) unusedFor() time.Duration {
	return r.office.directory.cfg.Now().Sub(clock.Local(r.used.Load()))
}

// Keeping runs something that may change the settings or the scene, and has them stored without waiting for the disk.
func (r *Room) Keeping(do func() error) error {
	was := r.Kept()
	err := do()
	if !reflect.DeepEqual(r.Kept(), was) {
		r.office.Practice.KeepSetup(r.ID(), r.Kept())
	}
	return err
}

// flushAll waits for the disk after the room has been closed.
func (r *Room) flushAll(ctx context.Context) {
	if err := r.journal.Flush().Wait(ctx); err != nil { // nothing else uses a closed room's journal
		r.office.directory.cfg.Log.Error("the end of a record is lost", "room", r.ID(), "cause", err)
	}
	r.ledger.Flush()
}
