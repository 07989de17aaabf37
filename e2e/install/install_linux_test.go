// Package install_test gets the program in each way that the manual offers, and
// runs it away from the checkout.
package install_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

// run returns what a command prints, and fails the test if the command fails.
func run(t *testing.T, folder string, command ...string) string {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Stderr = folder, &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", command, err, out, &complaints)
	}
	return string(out)
}

// only returns the one file that matches.
func only(t *testing.T, folder, pattern string) string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(folder, pattern))
	if len(paths) != 1 {
		t.Fatalf("%s in %s matches %q", pattern, folder, paths)
	}
	return paths[0]
}

// leaveCheckout moves the test to an empty folder, and returns the checkout.
func leaveCheckout(t *testing.T) string {
	t.Helper()
	checkout, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	return checkout
}

// playSet needs all that the program carries inside it: its pages, and the report's template.
func playSet(t *testing.T, program string) {
	t.Helper()
	server := testroom.Serve(t, program)
	therapist := server.Client
	for _, path := range []string{"/", "/join", "/console/main.js", "/device/main.js", "/help/index.html"} {
		if answer := therapist.Fetch("GET", path, ""); answer.Status != 200 || answer.Body == "" {
			t.Errorf("%s: %+v", path, answer)
		}
	}
	room, phone := server.Room(), testroom.NewPage("Phone", 0, 0)
	therapist.Connect(phone, testroom.Fields{"code": therapist.Code(therapist.FirstRoom())})
	room.Admit("left", "right")
	room.Start(testroom.Fields{"hz": 2, "passes": 0})
	testkit.Eventually(t, "both sides to play", func() bool {
		pulses := phone.Pulses()
		return len(pulses) >= 2 && pulses[len(pulses)-1].Zone != pulses[len(pulses)-2].Zone
	})
	room.Do("POST", "/stop", nil)
	room.AwaitEnd()
	room.Do("POST", "/notes", testroom.Fields{"sud": 2})
	if page := run(t, "", program, "report", server.Data); !strings.Contains(page, "Stopped") {
		t.Errorf("the report lacks the set:\n%s", page)
	}
}

func TestGoInstallInACloneGivesAProgramThatPlaysASet(t *testing.T) {
	checkout, clone, bin := leaveCheckout(t), t.TempDir(), t.TempDir()
	run(t, "", "git", "clone", "--quiet", "--depth=1", "file://"+checkout, clone)
	// These two settings only let it share the release's build cache.
	run(t, clone, "env", "GOBIN="+bin, "CGO_ENABLED=0", "go", "install", "-trimpath", "./cmd/antiphase")
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	playSet(t, only(t, bin, "antiphase"))
}

func TestTheReleaseForThisMachine(t *testing.T) {
	checkout, dist := leaveCheckout(t), t.TempDir()
	run(t, checkout, "env", "CGO_ENABLED=0", "go", "run", "-trimpath", "./packaging/release", "-only", "host", "-o", dist)
	if checked := run(t, dist, "sha256sum", "--check", "--strict", "SHA256SUMS"); strings.Count(checked, ": OK") != 2 {
		t.Errorf("the sums cover:\n%s", checked)
	}

	t.Run("its archive plays a set and tells its versions", func(t *testing.T) {
		unpacked := t.TempDir()
		run(t, unpacked, "tar", "-xzf", only(t, dist, "antiphase-*-linux-*.tar.gz"))
		for _, name := range []string{"README.md", "THIRD-PARTY.txt", "docs/setup/install.md", "man/antiphase.1", "completions/_antiphase", "service/unit.toml", "desktop/antiphase.desktop"} {
			only(t, unpacked, "*/"+name)
		}
		program := only(t, unpacked, "*/antiphase")
		checkManual(t, filepath.Dir(program))
		playSet(t, program)
		checkVersions(t, run(t, "", program, "--version"), only(t, unpacked, "*/docs/setup/install.md"))
	})
	t.Run("its Debian package installs, plays a set and goes again", func(t *testing.T) {
		checkDeb(t, only(t, dist, "antiphase_*.deb"))
	})
}

// checkManual follows each link of a packed manual to another file.
func checkManual(t *testing.T, folder string) {
	t.Helper()
	pages, _ := filepath.Glob(filepath.Join(folder, "docs", "*", "*.md"))
	link := regexp.MustCompile(`(?:\]\(|src=")([^)"#:]+)[)"#]`)
	for _, page := range append(pages, filepath.Join(folder, "README.md")) {
		text, err := os.ReadFile(page)
		testkit.Check(t, err)
		for _, match := range link.FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s links to %s, which was not packed", filepath.Base(page), match[1])
			}
		}
	}
	if code, _ := filepath.Glob(filepath.Join(folder, "docs", "*.go")); code != nil {
		t.Errorf("the manual comes with %s", code)
	}
}

// checkVersions holds the manual's example to what the program says.
func checkVersions(t *testing.T, said, manualPath string) {
	t.Helper()
	first, table, _ := strings.Cut(said, "\n")
	if !regexp.MustCompile(`^antiphase \d+\.\d+\.\d+\S* \(.*linux/\w+\)$`).MatchString(first) {
		t.Errorf("--version begins %q", first)
	}
	manual, err := os.ReadFile(manualPath)
	if err != nil || !strings.Contains(string(manual), ")\n"+table+"```") {
		t.Errorf("docs/setup/install.md (%v) does not show these versions:\n%s", err, table)
	}
}

// checkDeb has dpkg install the package into a folder, with a database of its own.
func checkDeb(t *testing.T, deb string) {
	t.Helper()
	if _, err := exec.LookPath("dpkg"); err != nil {
		testkit.Missing(t, "dpkg was not found")
	}
	root := t.TempDir()
	dpkg := func(args ...string) string {
		return run(t, "", append([]string{"dpkg", "--root=" + root, "--log=" + os.DevNull, "--force-not-root", "--force-bad-path"}, args...)...)
	}
	dpkg("--install", deb)
	program := only(t, root, "usr/bin/antiphase")
	playSet(t, program)

	if service := run(t, root, "cat", "usr/lib/systemd/system/antiphase-unit.service"); !strings.Contains(service, "ExecStart=/usr/bin/antiphase ") {
		t.Errorf("the service does not run the installed program:\n%s", service)
	}
	if page := run(t, root, "zcat", "usr/share/man/man1/antiphase-unit.1.gz"); !strings.Contains(page, "--zone") {
		t.Errorf("the unit's man page lacks its flags:\n%s", page)
	}
	completion := fmt.Sprintf(". usr/share/bash-completion/completions/antiphase && complete -p antiphase && %q __complete rep", program)
	if offered := run(t, root, "bash", "-c", completion); !strings.Contains(offered, "report") {
		t.Errorf("completing \"rep\" gave:\n%s", offered)
	}
	if _, err := exec.LookPath("desktop-file-validate"); err != nil {
		testkit.Missing(t, "desktop-file-validate was not found")
	}
	if faults := run(t, root, "desktop-file-validate", "usr/share/applications/antiphase.desktop"); faults != "" {
		t.Error(faults)
	}
	only(t, root, "usr/share/icons/hicolor/scalable/apps/antiphase.svg")
	checkManual(t, only(t, root, "usr/share/doc/antiphase"))

	dpkg("--remove", "antiphase")
	only(t, root, "etc/antiphase/unit.toml") // the user's settings stay
	if _, err := os.Stat(program); err == nil {
		t.Error("the program is still there")
	}
}
