package testkit

import (
	"os/exec"
	"strings"
)

// FFmpeg writes a sound file, whose name chooses its container. The options come before that name.
func FFmpeg(t T, path, options string, inputs ...string) {
	t.Helper()
	if _, err := exec.LookPath("ffmpeg"); err != nil {
		Missing(t, "ffmpeg was not found: install it (Debian: apt-get install ffmpeg)")
	}
	args := append(append(append([]string{"-v", "error"}, inputs...), strings.Fields(options)...), path)
	if out, err := exec.Command("ffmpeg", args...).CombinedOutput(); err != nil {
		t.Fatalf("ffmpeg %q: %v\n%s", args, err, out)
	}
}
