package practice

import (
	"fmt"
	"strings"
	"time"
)

// Restored says what a restore has done, or would do.
type Restored struct {
	Records         int `json:"records"`
	RecordsPresent  int `json:"records_present"`
	RecordsExtended int `json:"records_extended"`
	RecordsBeside   int `json:"records_beside"`
	Clients         int `json:"clients"`
	ClientsKept     int `json:"clients_kept"`
	PresetsBeside   int `json:"presets_beside"`
	Groups          int `json:"groups"` // each of which has a new link

	Preview        bool      `json:"preview"`
	Made           time.Time `json:"made,omitzero"`   // the backup
	RecordsDeleted int       `json:"records_deleted"` // those that had been, whether or not they come back
	Arrivals       []Arrival `json:"arrivals"`
	SetAside       []string  `json:"set_aside"`     // this computer's files that were damaged
	Unusable       []string  `json:"unusable"`      // the backup's that are
	Unprotected    bool      `json:"unprotected"`   // the backup's records were protected, and those here are not
	FolderAfresh   bool      `json:"folder_afresh"` // the records' folder was missing or empty, and begins anew
}

// Arrival is a client whom a restore adds, leaves out or changes.
type Arrival struct {
	Name    string `json:"name"`
	Room    string `json:"room"`
	Added   bool   `json:"added"`
	Deleted bool   `json:"deleted"`  // they had been
	Twin    string `json:"twin"`     // the room of another client with that label
	NewLink bool   `json:"new_link"` // the one that they had here, or else in the backup, does not work
	Renamed string `json:"renamed"`  // from this label
}

func (r Restored) String() string {
	lines := []string{fmt.Sprintf("Added %d record(s) and %d client(s).", r.Records, r.Clients)}
	if r.Preview {
		lines[0] = fmt.Sprintf("This would add %d record(s) and %d client(s).", r.Records, r.Clients)
	}
	count := func(n int, what string) {
		if n > 0 {
			lines = append(lines, fmt.Sprintf("%d %s.", n, what))
		}
	}
	count(r.RecordsPresent, "record(s) were here already")
	count(r.RecordsExtended, "record(s) were here in part, and gain the backup's entries")
	count(r.RecordsBeside, "record(s) have the name of another session here; both are kept, the backup's with 'restored' in the name")
	count(r.RecordsDeleted, "of the backup's record(s) had been deleted")
	count(r.ClientsKept, "client(s) have another label, link or settings here, which were kept")
	count(r.Groups, "group(s) come too, each with a new link")
	count(r.PresetsBeside, "preset(s) differ from those here; both are kept")
	for _, a := range r.Arrivals {
		for _, news := range []struct {
			holds bool
			words string
		}{
			{a.Deleted && a.Added, "had been deleted, and comes back"}, {a.Deleted && !a.Added, "had been deleted, and is left out"},
			{a.Twin != "", "has the label of another client here; merge them in the console if they are one person"},
			{a.NewLink, "needs their link sent again"}, {a.Renamed != "", fmt.Sprintf("was called %q here", a.Renamed)},
		} {
			if news.holds {
				lines = append(lines, fmt.Sprintf("%q %s.", a.Name, news.words))
			}
		}
	}
	for _, name := range r.SetAside {
		lines = append(lines, name+" is damaged here, and is set aside.")
	}
	for _, name := range r.Unusable {
		lines = append(lines, "The backup's "+name+" is damaged, and is left out.")
	}
	if r.Unprotected {
		lines = append(lines, "These records had a passphrase, and here they have none. Protect them in the console.")
	}
	if r.FolderAfresh {
		lines = append(lines, "The records' folder is missing or empty, and begins anew.")
	}
	return strings.Join(lines, "\n")
}
