package office

import (
	"context"
	"slices"

	"antiphase/internal/practice"
	"antiphase/internal/practice/backup"
)

// Backup is the practice's, with all that the open sessions have recorded so far.
func (o *Office) Backup(ctx context.Context) (backup.Contents, error) {
	for _, r := range o.Rooms() {
		_ = r.flush(ctx) // a full disk is when a backup is needed most, and the therapist has been told of it
	}
	contents, _, err := o.Practice.Backup()
	return contents, err
}

// Restore is the practice's, for a data folder that the caller has locked and no server uses.
func Restore(dataFolder string, p *practice.Practice, archive *backup.Archive, options practice.RestoreOptions) (practice.Restored, error) {
	before, _ := p.Clients() // a damaged list is for the restore to set aside
	outcome, err := p.Restore(archive, options)
	if after, _ := p.Clients(); err == nil && !options.Preview {
		markSilent(dataFolder, slices.DeleteFunc(after, func(c practice.Client) bool {
			return slices.ContainsFunc(before, func(was practice.Client) bool { return was.Home == c.Home })
		}))
	}
	return outcome, err
}

// Restore adds what a backup holds and the practice lacks. A room in which a session is open stays whose it is.
func (o *Office) Restore(archive *backup.Archive, options practice.RestoreOptions) (practice.Restored, error) {
	o.changing.Lock()
	defer o.changing.Unlock()
	options.InUse = func(home string) bool {
		r := o.inUse(home)
		return r != nil && (r.InSession() || r.Unsilenced() != nil)
	}
	outcome, err := Restore(o.directory.cfg.Folder, o.Practice, archive, options)
	if err != nil || options.Preview {
		return outcome, err
	}
	for _, r := range o.Rooms() {
		c, err := o.Practice.Client(r.ID())
		switch {
		case err != nil:
		case c.Owner() != r.client.Load().Owner() && !options.InUse(c.Home): // its devices and settings were somebody else's
			o.opening.Lock()
			o.close(r, errReopening)
			o.opening.Unlock()
		default:
			r.follow(c)
		}
	}
	o.settleDevices()
	o.revised()
	return outcome, nil
}
