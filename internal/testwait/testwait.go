// Package testwait holds what every test of real processes needs: patience, and a rule for missing tools.
package testwait

import (
	"os"
	"time"
)

// Patience is how long anything is waited for. It is wide because a loaded
// machine must make a test slower, not make it fail.
const Patience = 60 * time.Second

// T is the part of testing.TB that the test helpers need. The long trial, which is
// not a test, has its own.
type T interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
	Skipf(format string, args ...any)
	Cleanup(func())
	TempDir() string
}

// Missing skips the test, except in CI, where a skip would hide a gap.
func Missing(t T, advice string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s", advice)
	}
	t.Skipf("%s", advice)
}

// Eventually waits until ok reports true, and fails the test if it never does.
func Eventually(t T, what string, ok func() bool) {
	t.Helper()
	if !Until(ok) {
		t.Fatalf("waited %v for %s", Patience, what)
	}
}

// Until reports whether ok came to hold within Patience.
func Until(ok func() bool) bool {
	for deadline := time.Now().Add(Patience); !ok(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}
