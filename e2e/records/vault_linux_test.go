package records_test

import (
	"os"
	"path/filepath"
	"testing"

	"antiphase/internal/testkit"
)

// protect returns the body that unlocks by the recovery key.
func (c *clinic) protect() string {
	var answer struct {
		Key string `json:"recovery_key"`
	}
	c.Call("POST /vault", `{"passphrase":"`+passphrase+`"}`, &answer)
	return `{"recovery_key":"` + answer.Key + `"}`
}

func TestTheCommandsWorkOnAProtectedFolder(t *testing.T) {
	t.Parallel()
	data, other, scratch := t.TempDir(), t.TempDir(), t.TempDir()
	c, empty := open(t, data), open(t, other)
	id := c.note("her mother")
	c.protect()
	key := empty.protect()
	empty.end(os.Interrupt)
	same, different, file := filepath.Join(scratch, "same"), filepath.Join(scratch, "different"), filepath.Join(scratch, "backup.age")
	testkit.Check(t, os.WriteFile(same, []byte(passphrase+" \r\n"), 0o600))
	testkit.Check(t, os.WriteFile(different, []byte("only for the backup"), 0o600))
	for _, step := range []struct {
		args []string
		want string
	}{
		{[]string{"report", data, "--format", "text"}, "the records are locked"},
		{[]string{"report", recordPath(data, id), "--format", "csv", "--passphrase-file", same}, "her mother"},
		{[]string{"backup", file, "--data", data, "--passphrase-file", different}, "--unlock-file"},
		{[]string{"backup", file, "--data", data, "--passphrase-file", different, "--unlock-file", same}, "Saved 1 record"},
		{[]string{"restore", file, "--data", other, "--passphrase-file", different, "--unlock-file", same}, "Added 1 record"},
		{[]string{"restore", file, "--data", t.TempDir(), "--passphrase-file", different}, "here they have none"},
	} {
		said, _ := antiphase(t, step.args...)
		wantText(t, step.args[0], said, step.want)
	}
	if found := append(filesWith(t, data, "her mother"), filesWith(t, other, "her mother")...); found != nil {
		t.Errorf("the note can be read in %v", found)
	}
	wantText(t, "the log", c.Try("GET /vault/log", "").Body, "backed_up", "exported")
	restored := open(t, other)
	restored.Call("POST /vault/unlock", key)
	wantText(t, "the restored record", restored.Try("GET /records/"+id, "").Body, "her mother")
}
