package api

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice"
	"antiphase/internal/practice/backup"
	"antiphase/internal/server/account"
	"antiphase/internal/server/tunnel"
)

// transferWithin is how long a backup may take on its way.
const transferWithin = 30 * time.Minute

func (a *API) backupRoutes() routes {
	return routes{"POST /backup": a.sendBackup, "POST /restore": a.takeBackup}
}

// sendBackup needs no room on the disk.
func (a *API) sendBackup(c call) error {
	var body struct{ Passphrase string }
	if err := cmp.Or(decode(c.Request, &body), vault.CheckPassphrase(body.Passphrase)); err != nil {
		return err
	}
	_ = http.NewResponseController(c.w).SetWriteDeadline(time.Now().Add(transferWithin)) // or the usual limit holds
	contents, err := c.office.Backup(c.Context())
	if err == nil && c.therapist.ID == account.Owner {
		contents.Tunnel, err = a.cfg.Tunnel.Export()
	}
	if err == nil {
		err = backup.Pack(io.Discard, contents) // once the answer has begun, a failure can no longer be named
	}
	if err != nil {
		return err
	}
	attach(c.w, "application/octet-stream", "antiphase-"+time.Now().In(c.office.Practice.Zone()).Format(time.DateOnly)+".tar.gz.age")
	if err := backup.Write(c.w, contents, body.Passphrase); err != nil {
		a.warnings.warn("backup", "a backup was cut off: "+problem.Of(err).Key)
		panic(http.ErrAbortHandler) // so that a part does not pass for the whole
	}
	c.office.Practice.Log(practice.BackedUp, "")
	return nil
}

var errPassphraseHeader = problem.Define("backup.header", problem.BadRequest, "the header Antiphase-Passphrase must be percent-encoded")

func (a *API) takeBackup(c call) error {
	control := http.NewResponseController(c.w)
	_, _ = control.SetReadDeadline(time.Now().Add(transferWithin)), control.SetWriteDeadline(time.Now().Add(2*transferWithin)) // or the usual limits hold
	passphrase, err := url.PathUnescape(c.Header.Get("Antiphase-Passphrase"))
	if err != nil {
		return errPassphraseHeader
	}
	preview, badPreview := flag(c.Request, "preview")
	skipDeleted, badSkip := flag(c.Request, "skip_deleted")
	if err := cmp.Or(badPreview, badSkip); err != nil {
		return err
	}
	file, discard, err := vault.Spool(a.cfg.Folder)
	if err != nil {
		return err
	}
	defer discard()
	if _, err := io.Copy(file, http.MaxBytesReader(nil, c.Body, backup.MaxSize)); err != nil {
		return err
	}
	archive, err := backup.Open(file, passphrase)
	if err != nil {
		return err
	}
	var restored Restored
	unused := c.office.Practice.Unused() && a.cfg.Offices.Sessions() == 0 && a.cfg.Offices.Therapists() == 1
	restored.Restored, err = c.office.Restore(archive, practice.RestoreOptions{Preview: preview, SkipDeleted: skipDeleted})
	if err == nil && c.therapist.ID == account.Owner {
		restored.Tunnel, err = a.cfg.Tunnel.Import(archive.Tunnel, unused, preview)
	}
	if err != nil {
		return err
	}
	return c.ok(restored)
}

// Restored is what a restore has done, or would do.
type Restored struct {
	practice.Restored
	Tunnel tunnel.Imported `json:"tunnel"`
}
