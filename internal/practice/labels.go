package practice

import (
	"encoding/json"
	"slices"
)

// In a protected folder each client's labels are sealed by themselves, inside the roster. So a locked
// practice still knows its rooms, links and settings, and for whom it is recording, but not what anybody is called.

// standIn takes the place of a label that is sealed. It is shown only for one that is damaged.
const standIn = "?"

// labels is all of a client that is sealed. The claims are there as some are digests of a label.
type labels struct {
	Home      string   `json:"id"`
	Name      string   `json:"name"`
	Unnamed   string   `json:"unnamed,omitempty"`
	Unclaimed string   `json:"unclaimed,omitempty"`
	Claims    []string `json:"claims,omitempty"`
}

func hidden(label string) string {
	if label == "" {
		return ""
	}
	return standIn
}

// sealed returns the roster as it is stored. It needs changing.
func (p *Practice) sealed(r *roster) (*roster, error) {
	r = r.clone()
	status := p.safe.Status()
	if r.ProtectedFor = status.Recipient; status.Recipient == "" && status.Trouble == nil {
		return r, nil
	}
	seals := map[string]string{}
	for i := range r.Clients {
		c := &r.Clients[i]
		if c.Sealed != "" || c.vacant() {
			continue
		}
		text, err := json.Marshal(labels{c.Home, c.Name, c.Unnamed, c.Unclaimed, c.Claims})
		if c.Sealed = p.seals[string(text)]; err == nil && c.Sealed == "" {
			c.Sealed, err = p.safe.SealText(text)
		}
		if err != nil {
			return nil, err
		}
		seals[string(text)] = c.Sealed
		c.Name, c.Unnamed, c.Unclaimed, c.Claims = hidden(c.Name), hidden(c.Unnamed), "", nil
	}
	if p.seals = seals; status.Locked {
		p.seals = nil
	}
	return r, nil
}

// fitted returns the roster as the lock allows it to be known. It needs changing.
func (p *Practice) fitted(r *roster) (*roster, error) {
	if p.safe.Status().Locked {
		r, err := p.sealed(r)
		if err == nil {
			r.locked = true
		}
		return r, err
	}
	r = r.clone()
	r.locked, p.seals = false, map[string]string{}
	for i := range r.Clients {
		c := &r.Clients[i]
		if c.Sealed == "" {
			continue
		}
		var l labels
		if text, err := p.safe.OpenText(c.Sealed); err == nil && json.Unmarshal(text, &l) == nil && l.Home == c.Home {
			p.seals[string(text)] = c.Sealed
			c.Name, c.Unnamed, c.Unclaimed, c.Claims, c.Sealed = l.Name, l.Unnamed, l.Unclaimed, l.Claims, ""
		}
	}
	return r, nil
}

// refit needs changing. A roster that has not been read yet is fitted when it is.
func (p *Practice) refit() error {
	r := p.roster.Load()
	if r == nil {
		return nil
	}
	r, err := p.fitted(r)
	if err == nil {
		p.roster.Store(r.indexed())
	}
	return err
}

func (r *roster) hasPlainLabels() bool {
	return slices.ContainsFunc(r.Clients, func(c Client) bool { return c.Sealed == "" && !c.vacant() })
}

// shown returns a client as the rest of the program may know them.
func (p *Practice) shown(r *roster, c Client) Client {
	c = p.withSetup(c)
	if c.nameless = r.locked && c.Name != ""; r.locked {
		c.Name, c.Unnamed = "", ""
	}
	c.Recording = c.Recording && r.Keeping != KeepNothing
	return c
}
