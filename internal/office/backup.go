package office

import (
	"context"
	"slices"

	"antiphase/internal/practice"
	"antiphase/internal/practice/backup"
)

// Backup is the practice's with its groups. It returns the number of sessions too.
func Backup(p *practice.Practice) (backup.Contents, int, error) {
	contents, sessions, err := p.Backup()
	if err == nil {
		contents.Groups, err = packGroups(p)
	}
	return contents, sessions, err
}

// Backup is that, with all that the open sessions have recorded so far.
func (o *Office) Backup(ctx context.Context) (backup.Contents, error) {
	for _, r := range o.Rooms() {
		_ = r.flush(ctx) // a full disk is when a backup is needed most, and the therapist has been told of it
	}
	contents, _, err := Backup(o.Practice)
	return contents, err
}

// Restore is the practice's with its groups, for a data folder that the caller has locked and no server uses.
func Restore(dataFolder string, p *practice.Practice, archive *backup.Archive, options practice.RestoreOptions) (practice.Restored, error) {
	outcome, err := restorePractice(dataFolder, p, archive, options)
	if err == nil {
		_, err = restoreGroups(p, nil, archive, &outcome)
	}
	return outcome, err
}

func restorePractice(dataFolder string, p *practice.Practice, archive *backup.Archive, options practice.RestoreOptions) (practice.Restored, error) {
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
	outcome, err := restorePractice(o.directory.cfg.Folder, o.Practice, archive, options)
	if err != nil {
		return outcome, err
	}
	groupsErr := o.Groups.restore(archive, &outcome)
	if options.Preview {
		return outcome, groupsErr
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
	return outcome, groupsErr
}
