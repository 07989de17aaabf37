package account

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/internal/host/vault"
	"antiphase/internal/testkit"
)

func gate(t *testing.T, tokens Tokens) *Gate {
	t.Helper()
	g, err := OpenGate(tokens.Folder, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func add(t *testing.T, tokens Tokens, name string) string {
	t.Helper()
	token, err := tokens.Add(name)
	if err != nil {
		t.Fatal(err)
	}
	return token
}

func revoke(t *testing.T, tokens Tokens, name string) {
	t.Helper()
	if err := tokens.Revoke(name); err != nil {
		t.Fatal(err)
	}
}

func enter(t *testing.T, g *Gate, token string) Therapist {
	t.Helper()
	therapist, ok := g.Authenticate(token)
	if !ok {
		t.Fatal("the token was refused")
	}
	return therapist
}

func isRevoked(t Therapist) bool {
	select {
	case <-t.Revoked:
		return true
	default:
		return false
	}
}

func TestTheFrozenSampleOpensTheSameFolders(t *testing.T) {
	tokens := Tokens{t.TempDir()}
	frozen, err := os.ReadFile("testdata/tokens-v1.json")
	if err := errors.Join(err, vault.WriteFile(tokens.path(), frozen)); err != nil {
		t.Fatal(err)
	}
	g := gate(t, tokens)
	for token, id := range map[string]string{"SAMPLEOWNERTOKEN": "owner", "SAMPLETOKEN": "buro2-58a17a72e5d103b1"} {
		if got := enter(t, g, token).Folder; got != filepath.Join(tokens.Folder, "therapists", id) {
			t.Errorf("%s opens %s", token, got)
		}
	}
}

func TestATokenWorksAtOnceAndIsNotStored(t *testing.T) {
	tokens := Tokens{t.TempDir()}
	g := gate(t, tokens)
	token := add(t, tokens, "a")
	if got := enter(t, g, token).Name; got != "a" {
		t.Errorf("name %q", got)
	}
	if stored, _ := os.ReadFile(tokens.path()); strings.Contains(string(stored), token) {
		t.Error("the token is on disk")
	}
	for _, wrong := range []string{"", hash(token), token[1:]} {
		if _, ok := g.Authenticate(wrong); ok {
			t.Errorf("%q was let in", wrong)
		}
	}
}

func TestRevokingReachesOpenConnectionsOfThatTherapistOnly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		tokens := Tokens{t.TempDir()}
		token, other := add(t, tokens, "a"), add(t, tokens, "b")
		g := gate(t, tokens)
		go g.Watch(t.Context())
		a, b := enter(t, g, token), enter(t, g, other)
		revoke(t, tokens, " A ")
		time.Sleep(2 * watchEvery)
		if !isRevoked(a) || isRevoked(b) {
			t.Errorf("revoked: a %v, b %v", isRevoked(a), isRevoked(b))
		}
		if again := enter(t, g, add(t, tokens, "A")); again.Folder != a.Folder || isRevoked(again) {
			t.Errorf("a new token under the name gives %+v", again)
		}
		if _, ok := g.Authenticate(token); ok {
			t.Error("the old token works")
		}
	})
}

func TestTheOwnersTokenLastsUntilItIsRevoked(t *testing.T) {
	tokens := Tokens{t.TempDir()}
	first := gate(t, tokens).OwnerToken()
	g := gate(t, tokens)
	owner := enter(t, g, first)
	revoke(t, tokens, "Owner")
	if _, ok := g.Authenticate(first); ok || !isRevoked(owner) {
		t.Error("the old token works")
	}
	if enter(t, g, gate(t, tokens).OwnerToken()).Folder != owner.Folder {
		t.Error("the new token opens another folder")
	}
}

func TestADamagedListEndsNoSessionAndIsNotOverwritten(t *testing.T) {
	tokens := Tokens{t.TempDir()}
	token := add(t, tokens, "a")
	g := gate(t, tokens)
	if err := vault.WriteFile(tokens.path(), []byte("{")); err != nil {
		t.Fatal(err)
	}
	enter(t, g, token)
	if _, err := tokens.Add("b"); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("Add: %v", err)
	}
	if _, err := OpenGate(tokens.Folder, slog.Default()); err == nil {
		t.Error("a server started on it")
	}
}

func TestAFailedReadIsLoggedSparinglyAndTriedAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		tokens, log := Tokens{t.TempDir()}, new(strings.Builder)
		token := add(t, tokens, "a")
		g, err := OpenGate(tokens.Folder, slog.New(slog.NewTextHandler(log, nil)))
		testkit.Check(t, err)
		a := enter(t, g, token)
		revoke(t, tokens, "a")
		// The file looks the same before and after it is mended, as it does across a chown.
		good, err := os.ReadFile(tokens.path())
		testkit.Check(t, err)
		overwrite := func(content []byte) {
			testkit.Check(t, errors.Join(os.WriteFile(tokens.path(), content, 0), os.Chtimes(tokens.path(), time.Time{}, time.Unix(1e9, 0))))
		}
		overwrite(make([]byte, len(good)))
		go g.Watch(t.Context())
		time.Sleep(complainEvery*3/2 + watchEvery/2)
		enter(t, g, token)
		overwrite(good)
		time.Sleep(watchEvery)
		if _, ok := g.Authenticate(token); ok || !isRevoked(a) {
			t.Error("the revoked token still works")
		}
		if said := log.String(); strings.Count(said, "cannot be read") != 2 || strings.Count(said, "can be read again") != 1 {
			t.Errorf("the log says:\n%s", said)
		}
	})
}

func TestTokensAddedAtOnceAreAllKept(t *testing.T) {
	tokens := Tokens{t.TempDir()}
	var adding sync.WaitGroup
	for i := range 8 {
		adding.Go(func() {
			if _, err := tokens.Add(fmt.Sprint("room ", i)); err != nil {
				t.Error(err)
			}
		})
	}
	adding.Wait()
	if issued, err := tokens.List(); len(issued) != 8 {
		t.Errorf("%d tokens, %v", len(issued), err)
	}
}

func TestBadNamesAreRefused(t *testing.T) {
	tokens := Tokens{t.TempDir()}
	add(t, tokens, "Büro 2")
	for name, want := range map[string]string{
		" ": "1 to 60", "a\x1b[2J": "printable", strings.Repeat("é", 61): "1 to 60", "OWNER": "taken", "bu\u0308ro  2": "already",
	} {
		if _, err := tokens.Add(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v; want %q", name, err, want)
		}
	}
	if err := tokens.Revoke("nobody"); err == nil {
		t.Error("revoked a name with no token")
	}
}

func TestEveryNameGetsAPlainFolderOfItsOwn(t *testing.T) {
	seen := map[string]bool{}
	for _, name := range []string{"../owner", "a/b", "a b", "ab", "診療室", "面接室", "con", "."} {
		id := IDOf(name)
		if seen[id] || strings.Trim(id, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" || len(id) < 16 {
			t.Errorf("%q has the ID %q", name, id)
		}
		seen[id] = true
	}
}
