package vault_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testdisk"
)

const passphrase = "größe 100% horse"

func init() { vault.PassphraseWork = 4 }

func safeOn(disk vault.Folder) *vault.Safe {
	return vault.NewSafe(disk, vault.Private{Folders: []string{"records"}, Is: func(name string) bool { return strings.HasPrefix(name, "records/") }})
}

func protected(tb testing.TB) (s *vault.Safe, disk *testdisk.Disk, recoveryKey string) {
	disk = testdisk.New()
	s = safeOn(disk)
	recoveryKey, err := s.Protect(passphrase)
	testkit.Check(tb, err)
	return s, disk, recoveryKey
}

func textOf(tb testing.TB, s *vault.Safe, name string) string {
	tb.Helper()
	text, err := vault.ReadAll(s, name, 1<<20)
	testkit.Check(tb, err)
	return string(text)
}

// whole returns the lines that are not reports of damage, and how many of those there are.
func whole(text string) (lines []string, reports int) {
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "a sealed line is damaged") {
			reports++
		} else {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines, reports
}

func TestAnyOneAlteredByteCostsOneLineAtMostAndIsReported(t *testing.T) {
	s, disk, _ := protected(t)
	testkit.Check(t, s.Replace("records/a", []byte("first\none\ntwo\n")))
	testkit.Check(t, s.Append("records/a", []byte("three\n"), true))
	sealed, all := disk.Files()["records/a"], []string{"first", "one", "two", "three"}
	for i := range len(sealed) - 1 {
		for _, by := range []byte{sealed[i] ^ 1, '\n', '"'} {
			if by == sealed[i] {
				continue
			}
			disk.Put("records/a", sealed[:i]+string([]byte{by})+sealed[i+1:])
			lines, reports := whole(textOf(t, s, "records/a"))
			if reports == 0 || len(lines) < len(all)-1 || lines[0] != "first" || slices.ContainsFunc(lines, func(l string) bool { return !slices.Contains(all, l) }) {
				t.Fatalf("with %q at %d of\n%s\nit has %q, and %d reports", by, i, sealed, lines, reports)
			}
		}
	}
}

func TestALineIsBoundToItsFileAndItsPlace(t *testing.T) {
	s, disk, _ := protected(t)
	testkit.Check(t, errors.Join(s.Replace("records/a", []byte("first\none\ntwo\nthree\n")), s.Replace("records/b", []byte("other\nuno\ndos\n"))))
	a, b := strings.SplitAfter(disk.Files()["records/a"], "\n"), strings.SplitAfter(disk.Files()["records/b"], "\n")
	keys := a[0] + a[1]
	for name, test := range map[string]struct{ file, want string }{
		"removed":      {keys + a[2] + a[4], "[first one three] true"},
		"repeated":     {keys + a[2] + a[3] + a[2] + a[4], "[first one two three] true"},
		"swapped":      {keys + a[3] + a[2] + a[4], "[first two three] true"},
		"renumbered":   {keys + a[2] + strings.Replace(a[4], `"n":3`, `"n":2`, 1), "[first one] true"},
		"another's":    {keys + a[2] + b[3] + a[4], "[first one three] true"},
		"in plain":     {keys + a[2] + `{"kind":"rating"}` + "\n" + a[3], "[first one two] true"},
		"one key line": {a[1] + a[2], "[first one] true"},
		"Windows'":     {strings.ReplaceAll(keys+a[2]+a[3], "\n", "\r\n"), "[first one two] false"},
	} {
		disk.Put("records/a", test.file)
		lines, reports := whole(textOf(t, s, "records/a"))
		if got := fmt.Sprint(lines, reports > 0); got != test.want {
			t.Errorf("%s: got %s, want %s", name, got, test.want)
		}
	}
}

func TestALockedSafeWritesAndDoesNotRead(t *testing.T) {
	s, disk, _ := protected(t)
	testkit.Check(t, s.Replace("records/open", []byte("first\n")))
	textOf(t, s, "records/open") // so that its own key is at hand
	s.Lock()
	if _, err := s.Open("records/open"); !errors.Is(err, vault.ErrLocked) {
		t.Errorf("a file that was read before the lock: %v", err)
	}
	restarted := safeOn(disk)
	testkit.Check(t, errors.Join(s.Append("records/open", []byte("secret\n"), true), restarted.Replace("records/new", []byte("secret\n")), restarted.Append("records/new", []byte("more\n"), true)))
	disk.Put("records/copied", "plain\n")
	for _, name := range []string{"records/open", "records/new", "records/copied"} {
		if _, err := restarted.Open(name); !errors.Is(err, vault.ErrLocked) || strings.Contains(disk.Files()[name], "secret") {
			t.Errorf("%s: %v in %s", name, err, disk.Files()[name])
		}
	}
	testkit.Check(t, s.Unlock(passphrase))
	if got := textOf(t, s, "records/open") + textOf(t, s, "records/new"); got != "first\nsecret\nsecret\nmore\n" {
		t.Errorf("got %q", got)
	}
}

func TestALineAfterATornOneAndInAFileThatWasReplacedIsKept(t *testing.T) {
	s, disk, _ := protected(t)
	testkit.Check(t, errors.Join(s.Replace("records/a", []byte("first\none\n")), s.Replace("records/b", []byte("other\nuno\n"))))
	files := disk.Files()
	disk.Put("records/a", files["records/b"]) // of the same size, as a sync program might leave it
	disk.Put("records/b", files["records/b"]+`{"n":2,"line":"AAA`)
	for name, want := range map[string]string{"records/a": "[other uno more] 0", "records/b": "[other uno more] 1"} {
		testkit.Check(t, s.Append(name, []byte("more\n"), true))
		if got := fmt.Sprint(whole(textOf(t, s, name))); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestEitherSecretUnlocksHoweverItIsTyped(t *testing.T) {
	_, disk, key := protected(t)
	fromPaper := strings.NewReplacer("-", " ", "o", "0", "i", "1").Replace(strings.ToLower(key))
	for _, secret := range []string{passphrase, " gro\u0308ße 100% horse \n", key, fromPaper} {
		testkit.Check(t, safeOn(disk).Unlock(secret))
	}
	s := safeOn(disk)
	testkit.Check(t, s.ChangePassphrase(key, "another one"))
	next, err := s.NewRecoveryKey("another one")
	testkit.Check(t, err)
	for secret, opens := range map[string]bool{passphrase: false, key: false, "": false, "another one": true, next: true} {
		if err := safeOn(disk).Unlock(secret); (err == nil) != opens {
			t.Errorf("%q: %v", secret, err)
		}
	}
}

func TestWrongPassphrasesAreSlowed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, _, _ := protected(t)
		s.Lock()
		tries := 0
		for began := time.Now(); time.Since(began) < time.Hour; time.Sleep(time.Second) {
			if errors.Is(s.ChangePassphrase("a guess", "another one"), vault.ErrWrongSecret) {
				tries++
			}
		}
		early := problem.Of(s.Unlock(passphrase))
		time.Sleep(time.Duration(early.RetryMS) * time.Millisecond)
		if err := s.Unlock(passphrase); tries > 25 || early.Code != problem.TooFast || err != nil {
			t.Errorf("%d tries in an hour; then %v, and after the wait %v", tries, early, err)
		}
	})
}

func FuzzWhatIsSealedComesBackByteForByte(f *testing.F) {
	for _, seed := range []string{"", "no end", "a\nb", "\n\n", "\xff\xfea\x00\n\x00", strings.Repeat("long", 1000) + "\nb\n"} {
		f.Add([]byte(seed))
	}
	s, _, _ := protected(f)
	f.Fuzz(func(t *testing.T, content []byte) {
		testkit.Check(t, s.Replace("records/a", content))
		if got := textOf(t, s, "records/a"); got != string(content) {
			t.Errorf("got %q", got)
		}
	})
}

func FuzzNothingThatWasNotSealedIsReadAsALine(f *testing.F) {
	s, disk, _ := protected(f)
	testkit.Check(f, s.Replace("records/a", []byte("first\none\n")))
	sealed := disk.Files()["records/a"]
	keys, _, _ := strings.Cut(sealed, `{"n"`)
	f.Add([]byte(sealed[len(keys):]), 0)
	f.Add([]byte(`{"n":-1,"line":""}`+"\n"+`{"n":99999999999999999999,"line":"AAAA"}`), 20)
	f.Fuzz(func(t *testing.T, rest []byte, cut int) {
		disk.Put("records/a", keys[:len(keys)-min(max(cut, 0), 200)]+string(bytes.Clone(rest)))
		if lines, _ := whole(textOf(t, s, "records/a")); !slices.Equal(lines, []string{"first", "one"}[:min(len(lines), 2)]) {
			t.Errorf("got %q", lines)
		}
	})
}

func FuzzAKeyFileNeverPassesForNone(f *testing.F) {
	_, disk, _ := protected(f)
	f.Add(disk.Files()[vault.KeyName])
	f.Add("")
	f.Fuzz(func(t *testing.T, content string) {
		disk.Put(vault.KeyName, content)
		s := safeOn(disk)
		if _, err := s.Protect(passphrase); err == nil || !s.Status().Locked || s.Unlock("not the one") == nil || disk.Files()[vault.KeyName] != content {
			t.Errorf("%v: %+v", err, s.Status())
		}
	})
}
