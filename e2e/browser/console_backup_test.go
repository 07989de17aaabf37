package browser_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

const backupPassphrase = "größe 100% horse"

// preview gives the form for restoring a file, and waits for what it says of it.
func (d *desk) preview(content []byte, passphrase, want string) {
	d.t.Helper()
	path := filepath.Join(d.t.TempDir(), "backup.age")
	testkit.Check(d.t, os.WriteFile(path, content, 0o600))
	d.Do(chromedp.SetUploadFiles("#restore [type=file]", []string{path}))
	d.Fill("#restore [name=passphrase]", passphrase)
	d.Click(":is(#restore, .entrance) .go")
	d.shows("#restore", want)
}

func (d *desk) backup() []byte {
	return []byte(d.server.Fetch("POST", "/api/v1/backup", `{"passphrase":"`+backupPassphrase+`"}`).Body)
}

func TestABackupFromOneConsoleIsRestoredInAnother(t *testing.T) {
	t.Parallel()
	d := openPractice(t, 2)
	d.server.Call("POST /rooms", "") // the place for no label, which is no client
	d.Click(".open-records")
	d.Click(".open-backup")
	d.shows("#backup", "cannot be recovered")
	d.enter("#backup [name=passphrase]", "short")
	d.shows("#backup .mistake", "8 to 200 characters")
	d.Fill("#backup [name=passphrase]", backupPassphrase)
	d.enter("#backup [name=again]", "another one")
	d.shows("#backup .mistake", "differ")
	d.inspect("backup")
	d.Fill("#backup [name=again]", backupPassphrase)
	file := d.download("#backup .go")
	d.shows("#backup", filepath.Base(file))
	d.inspect("backup-made")
	d.wantPrivate("horse")
	whole, err := os.ReadFile(file)
	testkit.Check(t, err)

	t.Log("a damaged list of clients is told, and that screen restores")
	data := t.TempDir()
	list := filepath.Join(data, "therapists", "owner", "rooms.json")
	testkit.Check(t, os.MkdirAll(filepath.Dir(list), 0o700))
	testkit.Check(t, os.WriteFile(list, make([]byte, 512), 0o600))
	d.server = testroom.Serve(t, testkit.Binary(t), "--data", data)
	d.Page = d.browser.Open(d.server.Console, testbrowser.Options{})
	d.shows(".entrance", "rooms.json")
	d.inspect("unreadable")
	d.Click(".open-restore")
	d.Click(".go")
	d.shows("#restore .mistake", "Choose the backup file")
	d.preview(whole, "another one", "not this backup’s passphrase")
	d.inspect("restore-refused")
	d.preview([]byte("milk, eggs"), backupPassphrase, "not an Antiphase backup")
	d.preview(whole[:len(whole)-1], backupPassphrase, "damaged or incomplete")
	d.preview(whole, backupPassphrase, "16 records will be added")
	d.shows("#restore", "The list of clients here is damaged. It will be set aside")
	d.inspect("restore-over-damage")
	// This one takes longer than other calls may.
	d.Eval(`{ const real = fetch; fetch = (...call) => new Promise((resolve) => setTimeout(resolve, 8500)).then(() => real(...call)) }`, nil)
	d.Click(".go")
	d.shows("#restore", "2 clients were added")
	d.shows("#restore", "The damaged list of clients was set aside")
	d.Click(".again")
	d.Click(".open-records")
	d.wantRecords(16)
	d.closeDialog()
	d.Click(".open-clients")
	d.WaitFor(`[...clients.querySelectorAll("strong")].map((e) => e.innerText).join() === "No label,C. 0,C. 1"`)
}

func TestRestoreSaysWhatWouldComeBackAndCanLeaveItOut(t *testing.T) {
	t.Parallel()
	d := openPractice(t, 2)
	file := d.backup()
	d.server.Call("DELETE /rooms/r1", `{"records":true}`)
	d.server.Call("POST /rooms", `{"name":"C. 1"}`)
	d.Click(".open-records")
	d.wantRecords(8)
	d.Fill("#records [name=client]", "")
	d.Click(".open-restore")
	d.preview(file, backupPassphrase, "Deleted here, and will come back: C. 1")
	for _, line := range []string{"8 deleted records will come back", "has the same label: C. 1", "send the link again to: C. 1", "8 records were here already"} {
		d.shows("#restore", line)
	}
	d.inspect("restore-preview")
	d.Click("#restore [name=skip_deleted]")
	d.shows("#restore", "No client or record is added")
	d.Click(":is(#restore, .entrance) .go")
	d.shows("#restore .result", "Deleted here, and left out: C. 1")
	d.closeDialog()
	d.wantRecords(8)

	d.Click(".open-restore")
	d.preview(file, backupPassphrase, "1 client will be added")
	d.Click(":is(#restore, .entrance) .go")
	d.shows("#restore .result", "Deleted here, and now back: C. 1")
	d.inspect("restored")
	d.closeDialog()
	d.wantRecords(16)
}

func TestABackupThatIsCutOffSavesNoFile(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	proxy := proxyTo(d.server)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/api/v1/backup" {
			proxy.ServeHTTP(w, r)
			return
		}
		_, _ = w.Write([]byte("age-encryption.org/v1\n"))
		_ = http.NewResponseController(w).Flush()
		panic(http.ErrAbortHandler)
	}))
	t.Cleanup(front.Close)
	const watch = `HTMLAnchorElement.prototype.click = () => (globalThis.downloaded = true)`
	d.open(strings.Replace(d.server.Console, d.server.Addr, front.Listener.Addr().String(), 1), testbrowser.Options{Script: watch})
	d.Click(".open-records")
	d.Click(".open-backup")
	d.Fill("#backup [name=passphrase]", backupPassphrase)
	d.Fill("#backup [name=again]", backupPassphrase)
	d.Click("#backup .go")
	d.shows("#backup .mistake", "The backup was cut off, so no file was saved")
	d.want("nothing is downloaded", `!globalThis.downloaded`)
}
