package backup

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"filippo.io/age"
)

const about = `{"format":"antiphase-backup","version":1}`

// packed returns a plain archive of a manifest and files that hold nothing, whatever their headers say.
func packed(about string, headers ...tar.Header) []byte {
	var out bytes.Buffer
	zipped := gzip.NewWriter(&out)
	archive := tar.NewWriter(zipped)
	if about != "" {
		_ = add(archive, manifestName, []byte(about))
	}
	for _, h := range headers {
		_ = archive.WriteHeader(&h)
	}
	_, _ = archive.Close(), zipped.Close()
	return out.Bytes()
}

func TestAnArchiveThatEscapesOrIsOversizedIsRefusedWithItsCause(t *testing.T) {
	cases := map[string][][]byte{
		"too large": {packed(about, tar.Header{Name: "records/a.jsonl", Size: 1 << 40})},
		"twice":     {packed(about, tar.Header{Name: "rooms.json"}, tar.Header{Name: "./rooms.json"})},
		"newer":     {packed(`{"format":"antiphase-backup","version":2}`)},
		"holds no":  {packed("", tar.Header{Name: "rooms.json"})},
		"cut short": {packed(about, tar.Header{Name: "records/a.jsonl", Size: 9}), []byte("hello")},
		"outside":   {packed(about, tar.Header{Name: "records/a.jsonl", Typeflag: tar.TypeSymlink, Linkname: "../../tokens.json"})},
	}
	for _, name := range []string{"../tokens.json", "/rooms.json", "records/../../a.jsonl", `records/..\a.jsonl`, "records/a/b.jsonl", "records/.a.jsonl", "tokens.json"} {
		cases["outside"] = append(cases["outside"], packed(about, tar.Header{Name: name}))
	}
	for cause, archives := range cases {
		for i, archive := range archives {
			if err := unpack(bytes.NewReader(archive), func(string, []byte) error { return nil }); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s %d: %v", cause, i, err)
			}
		}
	}
}

func TestTheFrozenBackupStillOpens(t *testing.T) {
	file, err := os.Open("testdata/backup-v1.tar.gz.age")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	archive, err := Open(file, "frozen sample")
	if err != nil {
		t.Fatal(err)
	}
	got := map[string][]byte{"../../server/testdata/rooms-v1-scene.json": archive.Rooms, "../preset/testdata/presets-v1.json": archive.Presets}
	err = archive.Records(func(name string, content []byte) error {
		got["../../record/testdata/"+name] = content
		return nil
	})
	if err != nil || len(got) != 4 {
		t.Fatalf("%d files, %v", len(got), err)
	}
	for path, content := range got {
		if want, _ := os.ReadFile(path); !bytes.Equal(content, want) || len(want) == 0 {
			t.Errorf("%s differs", path)
		}
	}
}

func TestTheFrozenManifestIsReadWhole(t *testing.T) {
	frozen, _ := os.ReadFile("testdata/manifest-v1.json")
	a, err := Unpack(func() (io.Reader, error) { return bytes.NewReader(packed(string(frozen))), nil })
	if err != nil || a.Made.UnixMilli()%1000 != 250 || !a.Protected || !bytes.Contains(a.Tunnel, []byte("emdr.clinic.example")) {
		t.Errorf("%+v, %v", a, err)
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add(about, "records/a.jsonl", byte(tar.TypeReg), []byte{})
	f.Fuzz(func(t *testing.T, about, name string, kind byte, noise []byte) {
		for _, archive := range [][]byte{packed(about, tar.Header{Name: name, Typeflag: kind}), noise} {
			_ = unpack(bytes.NewReader(archive), func(name string, _ []byte) error {
				if !filepath.IsLocal(name) || filepath.Clean(name) != filepath.FromSlash(name) || strings.Count(name, "/") > 1 {
					t.Fatalf("%q was taken", name)
				}
				return nil
			})
		}
	})
}

func TestASpaceAtTheEndOfAPassphraseLocksNobodyOut(t *testing.T) {
	for made, typed := range map[string]string{"correct horse ": "correct horse", "correct horse": "correct horse ", "tre\u0300s calme ": "tr\u00e8s calme"} {
		recipient, _ := age.NewScryptRecipient(made)
		recipient.SetWorkFactor(1)
		var file bytes.Buffer
		sealed, err := age.Encrypt(&file, recipient)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = sealed.Write(packed(about))
		_ = sealed.Close()
		if _, err := Open(bytes.NewReader(file.Bytes()), typed); err != nil {
			t.Errorf("made with %q: %v", made, err)
		}
		if _, err := Open(bytes.NewReader(file.Bytes()), typed+"s"); !errors.Is(err, errWrongPassphrase) {
			t.Errorf("other words give %v", err)
		}
	}
}
