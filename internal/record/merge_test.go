package record

import (
	"strings"
	"testing"
)

func TestABackupMayNameOnlyARecordInsideTheFolder(t *testing.T) {
	for name, want := range map[string]bool{
		"a.jsonl": true, strings.Repeat("a", 249) + ".jsonl": true, strings.Repeat("a", 250) + ".jsonl": false,
		"../a.jsonl": false, "b/a.jsonl": false, `b\a.jsonl`: false, ".a.jsonl": false, "rooms.json": false, "": false,
	} {
		if IsName(name) != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}
