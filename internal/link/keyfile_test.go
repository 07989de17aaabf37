package link

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const sampleDigits = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"

func sampleKey() (k Key) {
	for i := range k {
		k[i] = byte(i)
	}
	return k
}

func readKeyText(t *testing.T, text string) (KeyFile, error) {
	path := filepath.Join(t.TempDir(), "key")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadKeyFile(path)
}

func TestFrozenKeyFilesStillOpen(t *testing.T) {
	for path, want := range map[string]KeyFile{
		"testdata/v1.key":        {Key: sampleKey()},
		"testdata/v1-paired.key": {Key: sampleKey(), Zone: "right", Room: true},
	} {
		if got, err := ReadKeyFile(path); got != want || err != nil {
			t.Errorf("%s: %v, %v", path, got, err)
		}
	}
}

func TestAKeyFileIsReadAsPeopleSaveIt(t *testing.T) {
	plain := "version = 1\nkey = " + sampleDigits + "\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	for name, text := range map[string]string{
		"byte-order mark":  "\ufeff" + plain,
		"UTF-16":           utf16,
		"CRLF":             strings.ReplaceAll(plain, "\n", "\r\n"),
		"capitals":         strings.ToUpper(plain),
		"no last newline":  strings.TrimSpace(plain),
		"spaces and notes": "\n\t key:\"" + sampleDigits[:32] + " " + sampleDigits[32:] + "\" # room 2\n\nversion=1  \n",
	} {
		if got, err := readKeyText(t, text); got.Key != sampleKey() || err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestABadKeyFileIsRefusedWithoutShowingTheKey(t *testing.T) {
	key := "key = " + sampleDigits + "\n"
	for words, text := range map[string]string{
		"holds no key":              "",
		"version 2 and this":        "cipher = new\nversion = 2\n",
		`"version = 1" is missing`:  key,
		"line 2: the key must be":   "version = 1\n" + key[:60],
		"line 3: key is given":      "version = 1\n" + key + key,
		"line 1: expected version":  sampleDigits,
		"line 3: the zone must be":  "version = 1\n" + key + "zone = up",
		"line 2: this key is no se": "version = 1\nkey = " + strings.Repeat("0", 64),
		"too large":                 strings.Repeat("#", maxKeyFile+1),
	} {
		if _, err := readKeyText(t, text); err == nil || !strings.Contains(err.Error(), words) || strings.Contains(err.Error(), sampleDigits[:12]) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestANewKeyFileIsPrivateAndNeverReplaced(t *testing.T) {
	path := newKeyFile(t)
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("%v, %v", info.Mode(), err)
	}
	before, _ := os.ReadFile(path)
	err := CreateKeyFile(path)
	if after, _ := os.ReadFile(path); err == nil || !bytes.Equal(before, after) {
		t.Errorf("a second key replaced the first: %v", err)
	}
	one, _ := ReadKeyFile(path)
	if other, err := ReadKeyFile(newKeyFile(t)); err != nil || one.Key == other.Key {
		t.Errorf("two keys are the same: %v", err)
	}
	if shown := fmt.Sprint(one); !strings.Contains(shown, "(secret)") {
		t.Errorf("a key prints as %s", shown)
	}
}

func FuzzKeyFile(f *testing.F) {
	f.Add(string(KeyFile{Key: sampleKey(), Zone: "left", Room: true}.text()))
	f.Fuzz(func(t *testing.T, text string) {
		if read, err := parseKeyFile(text); err == nil {
			if again, err := parseKeyFile(string(read.text())); again != read || err != nil {
				t.Errorf("written back, it reads differently: %v", err)
			}
		}
	})
}
