package vault

import (
	"errors"
	"syscall"
	"testing"
)

// Linux refuses to sync these devices, so the error shows what the kernel was asked to do.
func TestADurableAppendIsWrittenAndThenSynced(t *testing.T) {
	for _, test := range []struct {
		name, device string
		durable      bool
		want         error
	}{
		{"an ordinary append spares the disk", "null", false, nil},
		{"a durable one syncs", "null", true, syscall.EINVAL},
		{"the write comes first", "full", true, syscall.ENOSPC},
	} {
		if err := At("/dev").Append(test.device, []byte("{}\n"), test.durable); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", test.name, err, test.want)
		}
	}
}
