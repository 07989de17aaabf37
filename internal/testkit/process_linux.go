package testkit

import (
	"fmt"
	"os"
	"strings"
)

// Megabytes returns one of the sizes in a process's status, such as VmRSS.
func Megabytes(t T, p *os.Process, field string) float64 {
	t.Helper()
	return float64(NumberAfter(t, fmt.Sprintf("/proc/%d/status", p.Pid), field+":")) * 1024 / 1e6
}

// NumberAfter returns the whole number that follows a label in a file, or with no label its first.
func NumberAfter(t T, path, label string) (number int64) {
	t.Helper()
	text, err := os.ReadFile(path)
	Check(t, err)
	_, rest, _ := strings.Cut(string(text), label)
	if _, err := fmt.Sscan(rest, &number); err != nil {
		t.Fatalf("%s has no number after %q: %v", path, label, err)
	}
	return number
}
